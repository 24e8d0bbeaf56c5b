using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>One patch of the left view, sought along the whole row of the right.</summary>
/// <param name="Disparity">Where it fits best.</param>
/// <param name="RowOffset">How many rows lower it fits clearly better, up to 2 either way.</param>
/// <param name="Texture">The mean size of its gradients.</param>
/// <param name="Residual">The mean difference of gradients at the best fit.</param>
/// <param name="Grain">The mean size of what a blur takes from it.</param>
/// <param name="IsDistinct">Whether no other place comes close.</param>
internal readonly record struct Probe(int Disparity, int RowOffset, float Texture, float Residual, float Grain, bool IsDistinct);

/// <summary>A sparse look at a pair, whose cost hardly depends on its height and not at all on the range.</summary>
internal static unsafe class Probes
{
    private const int PatchWidth = 16, PatchHeight = 8, Area = PatchWidth * PatchHeight, RowSlack = 2;
    private const int BandHeight = PatchHeight + (2 * RowSlack), MaxBands = 10, MaxPerBand = 16, MaxDisparity = 4096;

    /// <summary>A grid of probes. A tiny pair has none.</summary>
    public static Probe[] Take(Picture left, Picture right, Exposure exposure, Work work)
    {
        int bands = Math.Min(MaxBands, left.Height / BandHeight), perBand = Math.Min(MaxPerBand, left.Width / PatchWidth);
        var probes = new Probe[perBand < 3 ? 0 : bands * perBand];
        work.For(probes.Length == 0 ? 0 : bands, band =>
        {
            var rows = new Box(0, (int)((((2L * band) + 1) * left.Height / (2 * bands)) - (BandHeight / 2)), left.Width, BandHeight);

            // Blurred, a patch still fits when it is noisy or lies between two pixels.
            Work serial = work.Serial;
            using Plane<float> own = new(rows.Width, rows.Height, border: 1), other = new(rows.Width, rows.Height, border: 1);
            exposure.Left.Read(left.Crop(rows), 1, own, null, serial);
            exposure.Right.Read(right.Crop(rows), 1, other, null, serial);
            using Plane<float> ownSoft = Blur.Binomial.Apply(own, serial), otherSoft = Blur.Binomial.Apply(other, serial);
            using Plane<byte> a = CensusFeatures.GradientOf(ownSoft, serial), b = CensusFeatures.GradientOf(otherSoft, serial);
            Lanes.Run(new Band(a, b, own, ownSoft, probes.AsMemory(band * perBand, perBand)));
        });
        return probes;
    }

    private readonly struct Band(Plane<byte> left, Plane<byte> right, Plane<float> sharp, Plane<float> soft, Memory<Probe> probes) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var costs = new Scratch<ushort>(Math.Min(left.Width, (2 * MaxDisparity) + 1));
            for (int i = 0; i < probes.Length; i++)
            {
                int x = (int)(((2L * i) + 1) * left.Width / (2 * probes.Length)) - (PatchWidth / 2);
                int first = Math.Max(0, x - MaxDisparity), count = Math.Min(left.Width - PatchWidth, x + MaxDisparity) - first + 1;
                byte* patch = left.Row(RowSlack) + x;
                Slide<L, V>(patch, right.Row(RowSlack) + first, count, costs.Pointer);
                int least = Least<L, V>(costs.Pointer, count), at = costs.Span[..count].IndexOf((ushort)least);
                costs.Span[Math.Max(0, at - 3)..Math.Min(count, at + 4)].Fill(ushort.MaxValue);
                bool distinct = 3 * least < 2 * Least<L, V>(costs.Pointer, count);
                int rowOffset = distinct ? RowOffset<L, V>(patch, first + at, least, costs.Pointer) : 0;
                probes.Span[i] = new Probe(x - first - at, rowOffset, Texture(patch), least / (float)Area, Grain(x), distinct);
            }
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

        /// <summary>A slanted edge fits as well in another row and column, so another row must win by a clear margin.</summary>
        private int RowOffset<L, V>(byte* patch, int column, int least, ushort* costs) where L : struct, ILanes<V> where V : unmanaged
        {
            int offset = 0, best = least * 7 / 8, first = Math.Max(0, column - 2);
            int count = Math.Min(left.Width - PatchWidth, column + 2) - first + 1;
            foreach (int dy in (ReadOnlySpan<int>)[-1, 1, -RowSlack, RowSlack])
            {
                Slide<L, V>(patch, right.Row(RowSlack + dy) + first, count, costs);
                int cost = Least<L, V>(costs, count);
                (offset, best) = cost < best ? (dy, cost) : (offset, best);
            }

            return offset;
        }

        [MethodImpl(Jit.Kernel)]
        private float Grain(int x)
        {
            float sum = 0;
            for (int y = RowSlack; y < RowSlack + PatchHeight; y++)
            {
                float* whole = sharp.Row(y) + x, blurred = soft.Row(y) + x;
                for (int i = 0; i < PatchWidth; i += 2)
                {
                    sum += MathF.Abs(whole[i] - blurred[i]) + MathF.Abs(whole[i + 1] - blurred[i + 1]);
                }
            }

            return sum / Area;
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
