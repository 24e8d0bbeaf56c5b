using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>One patch of the left view, sought along the whole row of the right.</summary>
/// <param name="Disparity">Where it fits best.</param>
/// <param name="Texture">The mean size of its gradients.</param>
/// <param name="Residual">The mean difference of gradients at the best fit.</param>
/// <param name="Grain">The mean size of what a blur takes from it.</param>
/// <param name="IsDistinct">Whether no other place comes close.</param>
internal readonly record struct Probe(int Disparity, float Texture, float Residual, float Grain, bool IsDistinct)
{
    /// <summary>Whether it ought to find its match: its mean gradient is a step of 4 levels over two pixels, or more.</summary>
    public bool IsTextured => Texture >= 8;

    /// <summary>Whether the probe beside, above or below it fits at about the same disparity, which seldom happens by chance.</summary>
    public bool IsSeconded { get; init; }

    /// <summary>For a distinct probe that can tell rows apart, the row in which it fits.</summary>
    public RowMatch? Row { get; init; }
}

/// <summary>How many rows lower the right view shows the place (U, V) of <see cref="RowAlignment"/>.</summary>
internal readonly record struct RowMatch(float U, float V, float Shift);

/// <summary>A sparse look at a pair, whose cost hardly depends on its height and not at all on the range.</summary>
internal static unsafe class Probes
{
    private const int PatchWidth = ProbePatch.Width, PatchHeight = ProbePatch.Height, Area = ProbePatch.Area, RowSlack = 2;
    private const int MaxBands = 10, MaxPerBand = 16, MaxDisparity = 4096;

    /// <summary>A grid of probes, each also sought so many rows above and below its own. A tiny pair has none.</summary>
    public static Probe[] Take(Picture left, Picture right, Exposure exposure, int reach, Work work)
    {
        // A correction must hold in the corners too, so its search takes more probes.
        int height = PatchHeight + (2 * (RowSlack + reach)), more = reach > 0 ? 2 : 1;
        int perBand = Math.Min(more * MaxPerBand, left.Width / PatchWidth);
        int bands = Math.Clamp((left.Height - (2 * reach)) / (PatchHeight + (2 * RowSlack)), 0, more * MaxBands);
        var probes = new Probe[perBand < 3 ? 0 : bands * perBand];
        work.For(probes.Length == 0 ? 0 : bands, band =>
        {
            int middle = reach + (int)(((2L * band) + 1) * (left.Height - (2 * reach)) / (2 * bands));
            var rows = new Box(0, middle - (height / 2), left.Width, height);
            using View own = new(left.Crop(rows), exposure.Left, work.Serial), other = new(right.Crop(rows), exposure.Right, work.Serial);
            Lanes.Run(new Band(own, other, reach, (2f * middle / left.Height) - 1, probes.AsMemory(band * perBand, perBand)));
        });
        for (int i = 0, near = 1 + (left.Width / 64); i < probes.Length; i++)
        {
            foreach (int j in (ReadOnlySpan<int>)[i % perBand > 0 ? i - 1 : -1, i - perBand])
            {
                if (j >= 0 && Math.Abs(probes[i].Disparity - probes[j].Disparity) <= near)
                {
                    (probes[i], probes[j]) = (probes[i] with { IsSeconded = true }, probes[j] with { IsSeconded = true });
                }
            }
        }

        return probes;
    }

    /// <summary>A band of one view. Blurred, a patch still fits when it is noisy or lies between two pixels.</summary>
    private sealed class View : IDisposable
    {
        public View(Picture band, Stretch stretch, Work work)
        {
            Sharp = new Plane<float>(band.Width, band.Height, border: 1);
            stretch.Read(band, 1, Sharp, null, work);
            Soft = Blur.Binomial.Apply(Sharp, work);
            Gradient = CensusFeatures.GradientOf(Soft, work);
        }

        public Plane<float> Sharp { get; }

        public Plane<float> Soft { get; }

        public Plane<byte> Gradient { get; }

        public void Dispose()
        {
            Sharp.Dispose();
            Soft.Dispose();
            Gradient.Dispose();
        }
    }

    private readonly struct Band(View own, View other, int reach, float v, Memory<Probe> probes) : IKernel
    {
        private readonly Plane<byte> left = own.Gradient, right = other.Gradient;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using Scratch<ushort> costs = new(Math.Min(left.Width, (2 * MaxDisparity) + 1)), more = new(costs.Length);
            int y = RowSlack + reach;
            for (int i = 0; i < probes.Length; i++)
            {
                int x = (int)(((2L * i) + 1) * left.Width / (2 * probes.Length)) - (PatchWidth / 2);
                int first = Math.Max(0, x - MaxDisparity), count = Math.Min(left.Width - PatchWidth, x + MaxDisparity) - first + 1;
                byte* patch = left.Row(y) + x;
                (int row, int least) = Seek<L, V>(patch, first, count, costs.Pointer, more.Pointer);
                int at = costs.Span[..count].IndexOf((ushort)least), column = first + at;
                costs.Span[Math.Max(0, at - 3)..Math.Min(count, at + 4)].Fill(ushort.MaxValue);
                bool distinct = 3 * least < 2 * Least<L, V>(costs.Pointer, count);
                float* sharp = own.Sharp.Row(y) + x, soft = own.Soft.Row(y) + x;
                float grain = ProbePatch.Grain(sharp, soft, own.Sharp.Stride);
                probes.Span[i] = new Probe(x - column, Texture(patch), least / (float)Area, grain, distinct)
                {
                    Row = distinct && ProbePatch.RowShift(soft, other.Soft, column, row) is { } shift
                        ? new RowMatch((((2f * column) + PatchWidth) / left.Width) - 1, v, row - y + shift) : null,
                };
            }
        }

        /// <summary>Leaves each column's least cost in any row, and returns the row and the cost of the best place.</summary>
        [MethodImpl(Jit.Kernel)]
        private (int Row, int Least) Seek<L, V>(byte* patch, int first, int count, ushort* costs, ushort* more)
            where L : struct, ILanes<V> where V : unmanaged
        {
            int y = RowSlack + reach;
            Slide<L, V>(patch, right.Row(y) + first, count, costs);
            (int Row, int Least) best = (y, Least<L, V>(costs, count));
            for (int step = 1; step <= 2 * reach; step++)
            {
                int row = y + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
                Slide<L, V>(patch, right.Row(row) + first, count, more);
                int least = Least<L, V>(more, count);
                best = least < best.Least ? (row, least) : best;
                for (nint x = 0; x < count; x += L.Count<ushort>())
                {
                    L.Store(L.Min<ushort>(L.Load(costs + x), L.Load(more + x)), costs + x);
                }
            }

            return best;
        }

        /// <summary>The sums of absolute differences at successive places. Each is at most 128 x 255.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Slide<L, V>(byte* patch, byte* row, int count, ushort* costs) where L : struct, ILanes<V> where V : unmanaged
        {
            // A 64-bit lane serves every eighth place, and holds the sums of four shifts side by side.
            nint down = left.Stride;
            ulong* fours = stackalloc ulong[Lanes.MaxBytes / 8];
            for (nint x = 0; x < count; x += L.Count<byte>())
            {
                for (int half = 0; half < 2; half++)
                {
                    V a = default, b = default, c = default, d = default;
                    for (int piece = 0; piece < Area / 8; piece++)
                    {
                        nint offset = ((piece >> 1) * down) + ((piece & 1) * 8);
                        byte* at = row + offset + x + (4 * half);
                        V own = L.Create(Unsafe.ReadUnaligned<ulong>(patch + offset));
                        a = L.Add<ulong>(a, L.SumAbsoluteDifferences(own, L.Load(at)));
                        b = L.Add<ulong>(b, L.SumAbsoluteDifferences(own, L.Load(at + 1)));
                        c = L.Add<ulong>(c, L.SumAbsoluteDifferences(own, L.Load(at + 2)));
                        d = L.Add<ulong>(d, L.SumAbsoluteDifferences(own, L.Load(at + 3)));
                    }

                    L.Store(L.Or(L.Or(a, L.ShiftLeft<ulong>(b, 16)), L.Or(L.ShiftLeft<ulong>(c, 32), L.ShiftLeft<ulong>(d, 48))), fours);
                    for (int k = 0; k < L.Count<ulong>(); k++)
                    {
                        ((ulong*)(costs + x))[(2 * k) + half] = fours[k];
                    }
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static int Least<L, V>(ushort* costs, int count) where L : struct, ILanes<V> where V : unmanaged
        {
            V least = L.Create(ushort.MaxValue);
            L.Store(least, costs + count);
            for (nint x = 0; x < count; x += L.Count<ushort>())
            {
                least = L.Min<ushort>(least, L.Load(costs + x));
            }

            L.Store(least, costs + count);
            int result = ushort.MaxValue;
            for (int i = 0; i < L.Count<ushort>(); i++)
            {
                result = Math.Min(result, costs[count + i]);
            }

            return result;
        }

        [MethodImpl(Jit.Kernel)]
        private float Texture(byte* patch)
        {
            int sum = 0;
            for (int i = 0; i < Area; i++)
            {
                int rise = patch[(i / PatchWidth * left.Stride) + (i % PatchWidth)] - CensusFeatures.Flat;
                sum += (rise ^ (rise >> 31)) - (rise >> 31);
            }

            return sum / (float)Area;
        }
    }
}
