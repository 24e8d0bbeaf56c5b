using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>One row of winners. The costs and those on both sides may be null. The places end the range that was tried.</summary>
internal readonly unsafe struct WinnerLines<T>(T* places, T* costs, T* before, T* after, int firstPlace, int lastPlace)
    where T : unmanaged
{
    public readonly T* Places = places, Costs = costs, Before = before, After = after;
    public readonly int FirstPlace = firstPlace, LastPlace = lastPlace;
}

/// <summary>Turns places in a list of offsets into maps. After a first pass, it keeps whichever costs less, as in Algorithm 4.</summary>
internal sealed unsafe class MatchWriter
{
    private readonly MatchMaps maps;
    private readonly CostScale scale;
    private readonly bool merges;
    private readonly float[] dx, dy;

    /// <summary>The step from each dx to the next, if the maps follow from that alone, or else 0.</summary>
    private readonly float step;

    /// <summary>Writes sign (offset + shift), or the opposite for a reverse match.</summary>
    public MatchWriter(MatchMaps maps, PixelOffset[] offsets, (double X, double Y) shift, bool reversed, CostScale scale)
    {
        int sign = reversed ? -maps.Sign : maps.Sign;
        (this.maps, this.scale, merges) = (maps, scale, shift != default);

        // Adding 0 turns -0 into 0.
        dx = [.. offsets.Select(offset => (float)(sign * (offset.Dx + shift.X)) + 0f)];
        dy = [.. offsets.Select(offset => (float)(sign * (offset.Dy + shift.Y)) + 0f)];
        step = merges || maps.Dy is not null ? 0 : sign * PixelOffset.StepAlongRow(offsets);
    }

    public bool NeedsCosts => maps.Costs is not null;

    /// <summary>The floats of spare memory that <see cref="Write"/> needs for a row.</summary>
    public static int SpareLength(int width) => 2 * Lanes.RoundUp(width, Lanes.MaxBytes);

    [MethodImpl(Jit.Kernel)]
    public void Write<L, V, T>(Box row, WinnerLines<T> lines, float* spare)
        where L : struct, ILanes<V> where V : unmanaged where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (step == 0)
        {
            LookUp(row, lines);
            return;
        }

        float* values = spare, costs = values + (SpareLength(row.Width) / 2);
        V start = L.Create(dx[0]), steps = L.Create(step), missing = L.Create(maps.Missing);
        V first = L.Create((float)lines.FirstPlace), last = L.Create((float)lines.LastPlace);
        V outside = L.Create(float.CreateTruncating(T.MaxValue)), factor = L.Create((float)scale.Factor);
        for (nint x = 0; x < row.Width; x += L.Count<float>())
        {
            V place = AsFloats<L, V, T>(lines.Places + x), none = L.Equal<float>(place, L.Create((float)AggregationJob.NoPlace));
            V least = lines.Costs is null ? default : AsFloats<L, V, T>(lines.Costs + x);
            L.Store(L.Select<float>(none, L.Create(float.NaN), L.Multiply<float>(least, factor)), costs + x);
            if (lines.Before is not null)
            {
                // A least cost at the picture's edge may only be on the way down to a match beyond it.
                V before = AsFloats<L, V, T>(lines.Before + x);
                V isFirst = L.Equal<float>(place, first), isLast = L.Equal<float>(place, last);
                V after = L.Select<float>(isLast, outside, AsFloats<L, V, T>(lines.After + x));
                V atEdge = L.Or(L.AndNot(L.Equal<float>(before, outside), isFirst), L.AndNot(L.Equal<float>(after, outside), isLast));
                none = L.Or(L.Or(none, atEdge), L.And(isFirst, L.Equal<float>(after, least)));

                // At the end of the range the cost on the other side stands for both, which fits no shift.
                V lower = L.Min<float>(before, after), oneSided = L.Equal<float>(L.Max<float>(before, after), outside);
                lower = L.Select<float>(L.Equal<float>(lower, outside), least, lower);
                before = L.Select<float>(oneSided, lower, before);
                after = L.Select<float>(oneSided, lower, after);
                place = L.Add<float>(place, scale.IsQuadratic
                    ? SubpixelFit.Parabola<L, V>(before, least, after)
                    : SubpixelFit.Equiangular<L, V>(before, least, after));
            }

            L.Store(L.Select<float>(none, missing, L.Add<float>(start, L.Multiply<float>(place, steps))), values + x);
        }

        new Span<float>(values, row.Width).CopyTo(Part(maps.Dx, row));
        new Span<float>(costs, maps.Costs is null ? 0 : row.Width).CopyTo(Part(maps.Costs, row));
    }

    private static Span<float> Part(Picture? map, Box row) => map is null ? default : map.WritableRow<float>(row.Y).Slice(row.X, row.Width);

    [MethodImpl(Jit.Inline)]
    private static V AsFloats<L, V, T>(T* line) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        typeof(T) == typeof(double)
            ? L.NarrowToSingle(L.Load(line), L.Load(line + L.Count<double>()))
            : typeof(T) == typeof(int) ? L.Int32ToSingle(L.Load(line)) : Floats.Load<L, V, T>(line);

    [MethodImpl(Jit.Kernel)]
    private void LookUp<T>(Box row, WinnerLines<T> lines)
        where T : unmanaged, INumber<T>
    {
        Span<float> across = Part(maps.Dx, row), down = Part(maps.Dy, row), costs = Part(maps.Costs, row);
        float factor = (float)scale.Factor;
        for (int x = 0; x < across.Length; x++)
        {
            int place = int.CreateTruncating(lines.Places[x]);
            bool none = place == AggregationJob.NoPlace;
            if (!costs.IsEmpty)
            {
                float cost = none ? float.NaN : float.CreateTruncating(lines.Costs[x]) * factor;
                if (merges && (none || costs[x] <= cost))
                {
                    continue;
                }

                costs[x] = cost;
            }

            across[x] = none ? maps.Missing : dx[place];
            if (!down.IsEmpty)
            {
                down[x] = none ? maps.Missing : dy[place];
            }
        }
    }
}
