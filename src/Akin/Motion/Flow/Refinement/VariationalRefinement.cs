using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Tile = Akin.Motion.RefinementTile;

namespace Akin.Motion;

/// <summary>The effort of one warp: rounds of new robust weights, and iterations of the solver in each.</summary>
internal readonly record struct RefinementSettings(float Smoothness, int Rounds, int Iterations);

/// <summary>
/// Moves a flow by fractions of a pixel toward the least of: the change of brightness and of its gradient along each vector, plus the
/// flow's own variation, which is cheaper across edges of colour. All terms are robust (Brox et al., 2004), and the data terms are
/// divided by their gradients, which makes them distances in pixels (Zimmer et al., 2011).
/// </summary>
/// <remarks>Tiles overlap by a margin and are solved apart, from the same input, so their order changes nothing.</remarks>
internal static unsafe class VariationalRefinement
{
    private const int Margin = 4;

    /// <summary>A gradient of this many levels counts half: below it, a constraint is mostly noise.</summary>
    private const float Noise = 1.5f;

    /// <summary>Two pixels whose colours are this far apart are tied half as strongly, and none less than the least.</summary>
    private const float EdgeDistance = 45, LeastTie = 0.05f;

    private const float LeastTrust = 0.05f;

    /// <summary>A new flow, after one warp of the second picture. Where the trust is 0, the pictures count for little.</summary>
    public static FlowPlanes Refine(
        FlowFrames frames, int level, FlowPlanes flow, Plane<float> trust, RefinementSettings settings, Work work)
    {
        var refined = new FlowPlanes(flow.Width, flow.Height);
        static int Count(int length, int most) => length <= most ? 1 : (length + most - (4 * Margin) - 1) / (most - (2 * Margin));
        int columns = Count(flow.Width, Tile.MaxWidth), rows = Count(flow.Height, Tile.MaxHeight);
        work.For(columns * rows, index =>
        {
            (int left, int right) = Part(index % columns, columns, flow.Width);
            (int top, int bottom) = Part(index / columns, rows, flow.Height);
            Lanes.Run(new TileSolver(frames, level, flow, trust, refined, settings, new Box(left, top, right - left, bottom - top)));
        });
        return refined;
    }

    /// <summary>The span that a tile delivers. With their margins, all tiles are about as long.</summary>
    private static (int Start, int End) Part(int index, int count, int length)
    {
        int Cut(int i) => i == 0 ? 0 : i == count ? length : Margin + (int)((long)i * (length - (2 * Margin)) / count);
        return (Cut(index), Cut(index + 1));
    }

    private readonly struct TileSolver(
        FlowFrames frames, int level, FlowPlanes flow, Plane<float> trust, FlowPlanes refined, RefinementSettings settings, Box core)
        : IKernel
    {
        private const int Pitch = Tile.MaxWidth + 32;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int left = Math.Max(0, core.X - Margin), top = Math.Max(0, core.Y - Margin);
            int right = Math.Min(flow.Width, core.X + core.Width + Margin), bottom = Math.Min(flow.Height, core.Y + core.Height + Margin);
            var box = new Box(left, top, right - left, bottom - top);
            using var tile = new Tile(box.Width, box.Height);
            using var rows = new Scratch<float>(26 * Pitch).Clear();
            Load<L, V>(tile, box, rows.Pointer + 16);
            for (int round = 0; round < settings.Rounds; round++)
            {
                tile.Reweigh<L, V>();
                for (int iteration = 0; iteration < settings.Iterations; iteration++)
                {
                    tile.Relax<L, V>();
                }
            }

            Deliver<L, V>(tile, box, rows.Pointer);
        }

        [MethodImpl(Jit.Kernel)]
        private void Deliver<L, V>(Tile tile, Box box, float* row) where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = core.Y; y < core.Y + core.Height; y++)
            {
                tile.Join<L, V>(y - box.Y, Tile.FlowU, row);
                new Span<float>(row + core.X - box.X, core.Width).CopyTo(new Span<float>(refined.U.Row(y) + core.X, core.Width));
                tile.Join<L, V>(y - box.Y, Tile.FlowV, row);
                new Span<float>(row + core.X - box.X, core.Width).CopyTo(new Span<float>(refined.V.Row(y) + core.X, core.Width));
            }
        }

        /// <summary>Warps row by row into rings of three, and linearises each row once the next is there.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Load<L, V>(Tile tile, Box box, float* rows) where L : struct, ILanes<V> where V : unmanaged
        {
            float* fields = rows + (10 * Pitch);
            for (int y = 0; y <= box.Height; y++)
            {
                if (y < box.Height)
                {
                    float* mean = Ring(rows, y), first = frames.First[level].Row(box.Y + y) + box.X;
                    float* u = flow.U.Row(box.Y + y) + box.X, v = flow.V.Row(box.Y + y) + box.X;
                    FlowWarp.Row<L, V>(frames.Second[level], box.X, box.Y + y, box.Width, u, v, mean, mean + (2 * Pitch));
                    for (nint x = 0; x < box.Width; x += L.Count<float>())
                    {
                        V warped = L.Load(mean + x), own = L.And(Before<L, V>(x, box.Width), L.Load(first + x));
                        L.Store(L.Multiply<float>(L.Add<float>(warped, own), L.Create(0.5f)), mean + x);
                        L.Store(L.Subtract<float>(warped, own), mean + Pitch + x);
                    }
                }

                if (y > 0)
                {
                    Linearize<L, V>(box, y - 1, tile.PaddedWidth, Ring(rows, y + 1), Ring(rows, y + 2), Ring(rows, y), fields);
                    Weigh<L, V>(box, y - 1, tile.PaddedWidth, fields);
                    for (int field = 0; field < 15; field += field == 1 ? 3 : 1)
                    {
                        tile.Split<L, V>(fields + (field * Pitch), y - 1, field * Tile.Field);
                    }
                }
            }
        }

        /// <summary>Three rows: the mean of the two pictures, their difference, and where the warp stayed inside.</summary>
        private static float* Ring(float* rows, int y) => rows + (y % 3 * 3 * Pitch);

        [MethodImpl(Jit.Inline)]
        private static V Before<L, V>(nint x, int end) where L : struct, ILanes<V> where V : unmanaged =>
            L.Less<int>(L.Indices<int>(), L.Create(end - (int)x));

        [MethodImpl(Jit.Kernel)]
        private void Linearize<L, V>(Box box, int y, int padded, float* above, float* row, float* below, float* fields)
            where L : struct, ILanes<V> where V : unmanaged
        {
            float* flowU = flow.U.Row(box.Y + y) + box.X, flowV = flow.V.Row(box.Y + y) + box.X, trusted = trust.Row(box.Y + y) + box.X;
            V noise = L.Create(Noise * Noise), half = L.Create(0.5f), leastTrust = L.Create(LeastTrust);

            // The tile's outermost pixels have no derivatives.
            int end = y == 0 || y == box.Height - 1 ? 0 : box.Width - 1;
            for (nint x = 0; x < padded; x += L.Count<float>())
            {
                V within = Before<L, V>(x, box.Width), u = L.And(within, L.Load(flowU + x)), v = L.And(within, L.Load(flowV + x));
                L.Store(u, fields + x);
                L.Store(v, fields + Pitch + x);
                V weight = L.Multiply<float>(L.Load(row + (2 * Pitch) + x), L.Max<float>(L.Load(trusted + x), leastTrust));
                weight = L.And(L.AndNot(Before<L, V>(x, end), Before<L, V>(x, 1)), weight);

                V west = L.Load(row + x - 1), east = L.Load(row + x + 1), north = L.Load(above + x), south = L.Load(below + x);
                V twice = L.Multiply<float>(L.Load(row + x), L.Create(2f));
                V xx = L.Subtract<float>(L.Add<float>(west, east), twice), yy = L.Subtract<float>(L.Add<float>(north, south), twice);
                V xy = L.Multiply<float>(L.Create(0.25f), L.Subtract<float>(
                    L.Subtract<float>(L.Load(below + x + 1), L.Load(below + x - 1)),
                    L.Subtract<float>(L.Load(above + x + 1), L.Load(above + x - 1))));
                V xt = L.Multiply<float>(half, L.Subtract<float>(L.Load(row + Pitch + x + 1), L.Load(row + Pitch + x - 1)));
                V yt = L.Multiply<float>(half, L.Subtract<float>(L.Load(below + Pitch + x), L.Load(above + Pitch + x)));
                V gx = L.Multiply<float>(half, L.Subtract<float>(east, west));
                V gy = L.Multiply<float>(half, L.Subtract<float>(south, north));
                Constrain<L, V>(gx, gy, L.Load(row + Pitch + x), u, v, weight, noise, fields + (6 * Pitch) + x);
                Constrain<L, V>(xx, xy, xt, u, v, weight, noise, fields + (9 * Pitch) + x);
                Constrain<L, V>(xy, yy, yt, u, v, weight, noise, fields + (12 * Pitch) + x);
            }
        }

        /// <summary>a (u' - u) + b (v' - v) + t = 0 for the new flow (u', v'), scaled by weight / sqrt(a² + b² + noise²).</summary>
        [MethodImpl(Jit.Inline)]
        private static void Constrain<L, V>(V a, V b, V t, V u, V v, V weight, V noise, float* target)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V scale = L.Divide<float>(weight, L.Sqrt<float>(L.AddProduct(a, a, L.AddProduct(b, b, noise))));
            L.Store(L.Multiply<float>(a, scale), target);
            L.Store(L.Multiply<float>(b, scale), target + Pitch);
            L.Store(L.Multiply<float>(L.Subtract<float>(t, L.AddProduct(a, u, L.Multiply<float>(b, v))), scale), target + (2 * Pitch));
        }

        [MethodImpl(Jit.Kernel)]
        private void Weigh<L, V>(Box box, int y, int padded, float* fields) where L : struct, ILanes<V> where V : unmanaged
        {
            uint* colors = frames.Guide(level).Row(box.Y + y) + box.X, below = frames.Guide(level).Row(box.Y + y + 1) + box.X;
            V strength = L.Create(settings.Smoothness);
            int endBelow = y == box.Height - 1 ? 0 : box.Width;
            for (nint x = 0; x < padded; x += L.Count<float>())
            {
                V own = L.Load(colors + x);
                L.Store(L.And(Before<L, V>(x, box.Width - 1), Tie<L, V>(own, colors + x + 1, strength)), fields + (4 * Pitch) + x);
                L.Store(L.And(Before<L, V>(x, endBelow), Tie<L, V>(own, below + x, strength)), fields + (5 * Pitch) + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Tie<L, V>(V color, uint* other, V strength) where L : struct, ILanes<V> where V : unmanaged =>
            L.Multiply<float>(strength, L.Max<float>(FlowFrames.Likeness<L, V>(color, L.Load(other), EdgeDistance), L.Create(LeastTie)));
    }
}
