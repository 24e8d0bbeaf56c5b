using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>
/// Adds rows of a term to column sums, for one thread. Integer samples go to 32 or 64 bits, floats to doubles.
/// Rows of sums are overrun to a whole vector.
/// </summary>
internal sealed unsafe class TermReader<TSum>(Picture picture, Term term) : IDisposable
    where TSum : unmanaged
{
    private readonly Scratch<byte> samples = new((long)picture.Width * picture.SampleType.Bytes());

    private interface IStep
    {
        static abstract void Take<L, V>(V terms, TSum* column, TSum* sum, ref V carry) where L : struct, ILanes<V> where V : unmanaged;
    }

    public void Add<L, V>(int y, TSum* columns) where L : struct, ILanes<V> where V : unmanaged => Read<L, V, Adding>(y, columns, null);

    public void Subtract<L, V>(int y, TSum* columns) where L : struct, ILanes<V> where V : unmanaged =>
        Read<L, V, Subtracting>(y, columns, null);

    /// <summary>Adds a row, and in the same pass writes the running sums of the columns: the next row of a summed-area table.</summary>
    public void Integrate<L, V>(int y, TSum* columns, TSum* sums) where L : struct, ILanes<V> where V : unmanaged =>
        Read<L, V, Integrating>(y, columns, sums);

    public void Dispose() => samples.Dispose();

    [MethodImpl(Jit.Inline)]
    private static V Round<L, V>(V values, V cut) where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<double>(L.Add<double>(values, cut), cut);

    [MethodImpl(Jit.Kernel)]
    private void Read<L, V, TStep>(int y, TSum* columns, TSum* sums)
        where L : struct, ILanes<V> where V : unmanaged where TStep : struct, IStep
    {
        fixed (byte* pixels = picture.RowBytes(y))
        {
            if (typeof(TSum) == typeof(double))
            {
                ReadFloats<L, V, TStep>(y, pixels, columns, sums);
            }
            else if (picture.SampleType == SampleType.UInt8)
            {
                ReadIntegers<L, V, TStep, byte>(y, pixels, columns, sums);
            }
            else
            {
                ReadIntegers<L, V, TStep, ushort>(y, pixels, columns, sums);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void ReadIntegers<L, V, TStep, T>(int y, byte* pixels, TSum* columns, TSum* sums)
        where L : struct, ILanes<V> where V : unmanaged where TStep : struct, IStep where T : unmanaged, INumber<T>
    {
        var row = new ChannelRow<L, V, T>(picture, y, term.Channel, pixels, (T*)samples.Pointer);
        bool squared = term.Squared;
        V carry = default;
        for (nint x = 0, count = picture.Width; x < count; x += L.Count<uint>())
        {
            V terms = row.Load(x);
            if (squared)
            {
                // 65535² still fits 32 bits.
                terms = sizeof(T) == 1 ? L.MultiplyAddPairs(terms, terms) : L.Multiply<uint>(terms, terms);
            }

            if (sizeof(TSum) == 4)
            {
                TStep.Take<L, V>(terms, columns + x, sums + x, ref carry);
                continue;
            }

            nint next = x + L.Count<TSum>();
            TStep.Take<L, V>(L.WidenLower<uint>(terms), columns + x, sums + x, ref carry);
            if (next < count)
            {
                TStep.Take<L, V>(L.WidenUpper<uint>(terms), columns + next, sums + next, ref carry);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void ReadFloats<L, V, TStep>(int y, byte* pixels, TSum* columns, TSum* sums)
        where L : struct, ILanes<V> where V : unmanaged where TStep : struct, IStep
    {
        var row = new ChannelRow<L, V, float>(picture, y, term.Channel, pixels, (float*)samples.Pointer);
        (bool squared, bool rounded, double[] dropped) = (term.Squared, term.Cut != 0, term.DroppedCuts);
        V offset = L.Create(term.Offset), cut = L.Create(term.Cut), carry = default;
        for (nint x = 0, count = picture.Width; x < count; x += L.Count<float>())
        {
            V floats = row.Load(x);
            V lower = L.Subtract<double>(L.WidenLower<float>(floats), offset);
            V upper = L.Subtract<double>(L.WidenUpper<float>(floats), offset);
            if (squared)
            {
                (lower, upper) = (L.Multiply<double>(lower, lower), L.Multiply<double>(upper, upper));
            }

            foreach (double higher in dropped)
            {
                lower = L.Subtract<double>(lower, Round<L, V>(lower, L.Create(higher)));
                upper = L.Subtract<double>(upper, Round<L, V>(upper, L.Create(higher)));
            }

            if (rounded)
            {
                (lower, upper) = (Round<L, V>(lower, cut), Round<L, V>(upper, cut));
            }

            nint next = x + L.Count<double>();
            TStep.Take<L, V>(lower, columns + x, sums + x, ref carry);
            if (next < count)
            {
                TStep.Take<L, V>(upper, columns + next, sums + next, ref carry);
            }
        }
    }

    private readonly struct Adding : IStep
    {
        [MethodImpl(Jit.Inline)]
        public static void Take<L, V>(V terms, TSum* column, TSum* sum, ref V carry) where L : struct, ILanes<V> where V : unmanaged =>
            L.Store(L.Add<TSum>(L.Load(column), terms), column);
    }

    private readonly struct Subtracting : IStep
    {
        [MethodImpl(Jit.Inline)]
        public static void Take<L, V>(V terms, TSum* column, TSum* sum, ref V carry) where L : struct, ILanes<V> where V : unmanaged =>
            L.Store(L.Subtract<TSum>(L.Load(column), terms), column);
    }

    private readonly struct Integrating : IStep
    {
        [MethodImpl(Jit.Inline)]
        public static void Take<L, V>(V terms, TSum* column, TSum* sum, ref V carry) where L : struct, ILanes<V> where V : unmanaged
        {
            V columns = L.Add<TSum>(L.Load(column), terms);
            L.Store(columns, column);
            L.Store(WindowSums.RunningSum<L, V, TSum>(columns, ref carry), sum);
        }
    }
}
