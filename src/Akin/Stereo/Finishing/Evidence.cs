using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Integrals;
using Akin.Matching;

namespace Akin.Stereo;

/// <summary>
/// Marks the pixels whose disparity was carried in and not seen, as on a sky or a plain wall. Only what changes along a row can be
/// matched. With a and b the horizontal gradients of a pixel and its match, |a - b| is on average 0.71 (|a| + |b|) for noise of any
/// strength, and far less for a thing that both views show. So each pixel votes (|a| + |b|) / 2 - |a - b|, and a window needs a
/// positive sum.
/// </summary>
internal static unsafe class Evidence
{
    /// <summary>The window is 15 pixels wide, and this many rows of the map above and below.</summary>
    public const int Reach = 4;

    private const int Radius = 7, BandHeight = 64;

    /// <summary>Twice a vote is cut to this either way, so that one edge does not outvote all else. It is stored with this added.</summary>
    private const byte Limit = 40;

    /// <summary>The sum that a choice among matches of noise seldom reaches, and the sum below which the window is not plain.</summary>
    private const short Needed = 45, Contradiction = -1000;

    /// <summary>The map holds no NaN, and the gradients are those of <see cref="CensusFeatures"/>.</summary>
    public static void Mark(Plane<float> map, Plane<byte> left, Plane<byte> right, Plane<byte> holes, Work work) =>
        work.Bands(map.Height, BandHeight, (top, bottom) => Lanes.Run(new Band(map, left, right, holes, top, bottom)));

    private readonly struct Band(Plane<float> map, Plane<byte> left, Plane<byte> right, Plane<byte> holes, int top, int bottom) : IKernel
    {
        private const int Rows = (2 * Reach) + 1;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = map.Width, padded = Lanes.RoundUp(width, Lanes.MaxBytes);
            using var columns = new Scratch<int>(padded);
            using Plane<byte> ring = new Plane<byte>(padded, Rows + 1).Clear();
            using Plane<ushort> sums = new Plane<ushort>(padded + Lanes.MaxBytes, 2, Radius).Clear();
            for (int y = top - Reach; y < bottom + Reach; y++)
            {
                int row = Math.Clamp(y, 0, map.Height - 1);
                Match<L, V>(row, columns.Pointer, ring.Row(Rows));
                Vote<L, V>(left.Row(row), ring.Row(Rows), ring.Row((y + Rows) % Rows), sums.Row(0));
                if (y - Reach >= top)
                {
                    Count<L, V>(sums.Row(0), sums.Row(1), holes.Row(y - Reach));
                }
            }
        }

        /// <summary>The right view's gradient at each pixel's match.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Match<L, V>(int y, int* columns, byte* seen) where L : struct, ILanes<V> where V : unmanaged
        {
            float* shifts = map.Row(y);
            byte* other = right.Row(y);
            int width = map.Width;
            for (int x = 0; x < width; x += L.Count<float>())
            {
                L.Store(L.Min<uint>(TwoWayCheck.Column<L, V>(shifts, x, -1), L.Create(width - 1)), columns + x);
            }

            for (nint x = 0; x < width; x += 4)
            {
                uint* at = (uint*)columns + x;
                *(uint*)(seen + x) = other[at[0]] | ((uint)other[at[1]] << 8) | ((uint)other[at[2]] << 16) | ((uint)other[at[3]] << 24);
            }
        }

        /// <summary>Replaces the oldest row of votes, also in the sums of the columns.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Vote<L, V>(byte* own, byte* seen, byte* votes, ushort* sums) where L : struct, ILanes<V> where V : unmanaged
        {
            V flat = L.Create(CensusFeatures.Flat), limit = L.Create(Limit);
            for (nint x = 0, width = map.Width, n = L.Count<ushort>(); x < width; x += 2 * n)
            {
                V a = L.Load(own + x), b = L.Load(seen + x), old = L.Load(votes + x);
                V size = L.Add<byte>(L.ByteDistances(a, flat), L.ByteDistances(b, flat)), apart = L.ByteDistances(a, b);
                apart = L.AddSaturate<byte>(apart, apart);
                V vote = L.Subtract<byte>(
                    L.Add<byte>(limit, L.Min<byte>(L.SubtractSaturate<byte>(size, apart), limit)),
                    L.Min<byte>(L.SubtractSaturate<byte>(apart, size), limit));
                L.Store(vote, votes + x);
                V lower = L.Subtract<ushort>(L.WidenLower<byte>(vote), L.WidenLower<byte>(old));
                V upper = L.Subtract<ushort>(L.WidenUpper<byte>(vote), L.WidenUpper<byte>(old));
                L.Store(L.Add<ushort>(L.Load(sums + x), lower), sums + x);
                L.Store(L.Add<ushort>(L.Load(sums + x + n), upper), sums + x + n);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void Count<L, V>(ushort* sums, ushort* fives, byte* marks) where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = map.Width, n = L.Count<ushort>();
            new Span<ushort>(sums - Radius, Radius).Fill(sums[0]);
            new Span<ushort>(sums + width, Radius).Fill(sums[width - 1]);
            for (nint x = 0; x < width + (2 * Radius); x += n)
            {
                L.Store(WindowSums.Along<L, V, ushort>(sums + x - Radius, 1, 5), fives + x);
            }

            for (nint x = 0; x < width; x += 2 * n)
            {
                V marked = L.Load(marks + x), found = L.NarrowToBytes(Reason<L, V>(fives + x), Reason<L, V>(fives + x + n));
                L.Store(L.Select<byte>(L.Equal<byte>(marked, default), found, marked), marks + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Reason<L, V>(ushort* fives) where L : struct, ILanes<V> where V : unmanaged
        {
            V sum = L.Subtract<short>(WindowSums.Along<L, V, ushort>(fives, 5, 3), L.Create((short)(Rows * ((2 * Radius) + 1) * Limit)));
            V contradicts = L.Less<short>(sum, L.Create(Contradiction));
            V reason = L.Select<short>(contradicts, L.Create((short)HoleReason.Ambiguous), L.Create((short)HoleReason.Textureless));
            return L.And(reason, L.Less<short>(sum, L.Create(Needed)));
        }
    }
}
