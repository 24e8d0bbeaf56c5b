using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>One neighbour of a filter, and its weight.</summary>
internal readonly record struct Tap(int Dx, int Dy, float Weight);

/// <summary>How a filter combines a pixel with its neighbours. The sum and the total weight start at 0.</summary>
internal interface INeighborhoodRule
{
    void Add<L, V>(V center, V neighbor, V weight, ref V sum, ref V total) where L : struct, ILanes<V> where V : unmanaged;

    V Result<L, V>(V center, V sum, V total) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>The loop that small filters share. The taps are summed in their order and nothing is fused, so all machines agree.</summary>
internal static unsafe class Neighborhood
{
    /// <summary>The taps of a rectangle with these radii, less those of weight 0.</summary>
    public static Tap[] Taps(int radiusX, int radiusY, Func<int, int, double> weight) =>
    [
        .. from dy in Enumerable.Range(-radiusY, (2 * radiusY) + 1)
           from dx in Enumerable.Range(-radiusX, (2 * radiusX) + 1)
           let tap = new Tap(dx, dy, (float)weight(dx, dy))
           where tap.Weight != 0
           select tap,
    ];

    /// <summary>A new plane with the source's border, filled. Results are rounded to multiples of the unit, unless that is 0.</summary>
    public static Plane<float> Apply<TRule>(Plane<float> source, Tap[] taps, TRule rule, double unit, Work work)
        where TRule : struct, INeighborhoodRule
    {
        var target = new Plane<float>(source.Width, source.Height, source.Border);
        (nint, float)[] steps = [.. taps.Select(tap => ((tap.Dy * source.Stride) + tap.Dx, tap.Weight))];
        work.Rows(source.Width, source.Height, (top, bottom) =>
            Lanes.Run(new Rows<TRule>(source, target, steps, rule, (float)unit, top, bottom)));
        target.ExtendEdges();
        return target;
    }

    /// <summary>The weighted sum of the neighbours.</summary>
    internal readonly struct Linear : INeighborhoodRule
    {
        [MethodImpl(Jit.Inline)]
        public void Add<L, V>(V center, V neighbor, V weight, ref V sum, ref V total) where L : struct, ILanes<V> where V : unmanaged =>
            sum = L.Add<float>(sum, L.Multiply<float>(neighbor, weight));

        [MethodImpl(Jit.Inline)]
        public V Result<L, V>(V center, V sum, V total) where L : struct, ILanes<V> where V : unmanaged => sum;
    }

    private readonly struct Rows<TRule>(
        Plane<float> source, Plane<float> target, (nint Step, float Weight)[] taps, TRule rule, float unit, int top, int bottom) : IKernel
        where TRule : struct, INeighborhoodRule
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            TRule local = rule;
            for (int y = top; y < bottom; y++)
            {
                float* row = source.Row(y), output = target.Row(y);
                for (nint x = 0; x < source.Width; x += L.Count<float>())
                {
                    V center = L.Load(row + x), sum = default, total = default;
                    foreach ((nint step, float weight) in taps)
                    {
                        local.Add<L, V>(center, L.Load(row + x + step), L.Create(weight), ref sum, ref total);
                    }

                    V result = local.Result<L, V>(center, sum, total);
                    V rounded = L.Multiply<float>(L.Round(L.Divide<float>(result, L.Create(unit))), L.Create(unit));
                    L.Store(unit == 0 ? result : rounded, output + x);
                }
            }
        }
    }
}
