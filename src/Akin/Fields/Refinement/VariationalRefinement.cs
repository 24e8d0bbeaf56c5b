using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Tile = Akin.Fields.RelaxationTile;

namespace Akin.Fields;

/// <summary>The effort of one warp: rounds of new robust weights, and iterations of the solver in each.</summary>
internal readonly record struct RefinementSettings(float Smoothness, int Rounds, int Iterations)
{
    /// <summary>
    /// If given, the slopes that cost nothing, for cells of 2^ShapeBits pixels a side. Without them a road is flattened into terraces.
    /// </summary>
    public Plane<Slopes>? Shape { get; init; }

    public int ShapeBits { get; init; }
}

/// <summary>The luma of two pictures in levels, with a border of 2, and the first one's colours.</summary>
internal readonly record struct GuidedPair(Plane<float> First, Plane<float> Second, ColorGuide Guide);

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
    private const float EdgeDistance = 17, LeastTie = 0.05f;

    /// <summary>A new flow, after one warp of the second picture. The trust, from 0 to 1, is how much the pictures count.</summary>
    public static FlowPlanes Refine(GuidedPair pair, FlowPlanes flow, Plane<float> trust, RefinementSettings settings, Work work)
    {
        var refined = new FlowPlanes(flow.Width, flow.Height);
        Tile.Cover(flow.Width, flow.Height, Margin, work, (box, core) =>
            Lanes.Run(new TileSolver(pair, flow, trust, refined, settings, box, core)));
        return refined;
    }

    private readonly struct TileSolver(
        GuidedPair pair, FlowPlanes flow, Plane<float> trust, FlowPlanes refined, RefinementSettings settings, Box box, Box core)
        : IKernel
    {
        private const int Pitch = Tile.MaxWidth + 32;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var tile = new Tile(box.Width, box.Height);
            using var rows = new Scratch<float>(26 * Pitch).Clear();
            Load<L, V>(tile, rows.Pointer + 16);
            bool isSloped = LoadShape<L, V>(tile, (Slopes*)rows.Pointer);
            for (int round = 0; round < settings.Rounds; round++)
            {
                RobustTerms.Reweigh<L, V>(tile, isSloped);
                for (int iteration = 0; iteration < settings.Iterations; iteration++)
                {
                    tile.Relax<L, V>();
                }
            }

            tile.Deliver<L, V>(box, core, refined);
        }

        /// <summary>Says whether the tile has any slope.</summary>
        [MethodImpl(Jit.Kernel)]
        private bool LoadShape<L, V>(Tile tile, Slopes* row) where L : struct, ILanes<V> where V : unmanaged
        {
            (Plane<int>? shape, int bits) = (settings.Shape?.As<int>(), settings.ShapeBits);
            bool isSloped = false;
            for (int y = box.Y >> bits; shape is not null && y <= (box.Bottom - 1) >> bits && !isSloped; y++)
            {
                isSloped = shape.RowSpan(y)[(box.X >> bits)..(((box.Right - 1) >> bits) + 1)].ContainsAnyExcept(0);
            }

            for (int y = 0; isSloped && y < box.Height; y++)
            {
                Slopes* cells = settings.Shape!.Row((box.Y + y) >> bits);
                for (int x = 0, left = box.X, width = y == 0 || (box.Y + y) % (1 << bits) == 0 ? box.Width : 0; x < width; x++)
                {
                    row[x] = cells[(left + x) >> bits];
                }

                tile.Split<L, V>((float*)row, y, RobustTerms.Shape);
            }

            return isSloped;
        }

        /// <summary>Warps row by row into rings of three, and linearises each row once the next is there.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Load<L, V>(Tile tile, float* rows) where L : struct, ILanes<V> where V : unmanaged
        {
            float* fields = rows + (10 * Pitch);
            for (int y = 0; y <= box.Height; y++)
            {
                if (y < box.Height)
                {
                    float* mean = Ring(rows, y), first = pair.First.Row(box.Y + y) + box.X;
                    var shifts = new ShiftRow(box.X, box.Y + y, box.Width, flow.U.Row(box.Y + y) + box.X, flow.V.Row(box.Y + y) + box.X);
                    Warp<CatmullRom>.Row<L, V>(pair.Second, shifts, mean);
                    for (nint x = 0; x < box.Width; x += L.Count<float>())
                    {
                        V warped = L.Load(mean + x), own = L.And(Floats.Before<L, V>(x, box.Width), L.Load(first + x));
                        L.Store(L.Multiply<float>(L.Add<float>(warped, own), L.Create(0.5f)), mean + x);
                        L.Store(L.Subtract<float>(warped, own), mean + Pitch + x);
                        L.Store(L.And(shifts.EndsInside<L, V>(x, flow.Width, flow.Height), L.Create(1f)), mean + (2 * Pitch) + x);
                    }
                }

                if (y > 0)
                {
                    Linearize<L, V>(y - 1, tile.PaddedWidth, Ring(rows, y + 1), Ring(rows, y + 2), Ring(rows, y), fields);
                    Weigh<L, V>(y - 1, tile.PaddedWidth, fields);
                    for (int field = 0; field < 15; field += field == 1 ? 3 : 1)
                    {
                        tile.Split<L, V>(fields + (field * Pitch), y - 1, field * Tile.Field);
                    }
                }
            }
        }

        /// <summary>Three rows: the mean of the two pictures, their difference, and where the warp stayed inside.</summary>
        private static float* Ring(float* rows, int y) => rows + (y % 3 * 3 * Pitch);

        [MethodImpl(Jit.Kernel)]
        private void Linearize<L, V>(int y, int padded, float* above, float* row, float* below, float* fields)
            where L : struct, ILanes<V> where V : unmanaged
        {
            float* flowU = flow.U.Row(box.Y + y) + box.X, flowV = flow.V.Row(box.Y + y) + box.X, trusted = trust.Row(box.Y + y) + box.X;
            V half = L.Create(0.5f);

            // The tile's outermost pixels have no derivatives.
            int end = y == 0 || y == box.Height - 1 ? 0 : box.Width - 1;
            for (nint x = 0; x < padded; x += L.Count<float>())
            {
                V within = Floats.Before<L, V>(x, box.Width), u = L.And(within, L.Load(flowU + x)), v = L.And(within, L.Load(flowV + x));
                L.Store(u, fields + x);
                L.Store(v, fields + Pitch + x);
                V weight = L.Multiply<float>(L.Load(row + (2 * Pitch) + x), L.Load(trusted + x));
                weight = L.And(L.AndNot(Floats.Before<L, V>(x, end), Floats.Before<L, V>(x, 1)), weight);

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
                Constrain<L, V>(gx, gy, L.Load(row + Pitch + x), u, v, weight, fields + (6 * Pitch) + x);
                Constrain<L, V>(xx, xy, xt, u, v, weight, fields + (9 * Pitch) + x);
                Constrain<L, V>(xy, yy, yt, u, v, weight, fields + (12 * Pitch) + x);
            }
        }

        /// <summary>a (u' - u) + b (v' - v) + t = 0 for the new flow (u', v'), scaled by weight / sqrt(a² + b² + noise²).</summary>
        [MethodImpl(Jit.Inline)]
        private static void Constrain<L, V>(V a, V b, V t, V u, V v, V weight, float* target)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V scale = L.Divide<float>(weight, L.Sqrt<float>(L.AddProduct(a, a, L.AddProduct(b, b, L.Create(Noise * Noise)))));
            L.Store(L.Multiply<float>(a, scale), target);
            L.Store(L.Multiply<float>(b, scale), target + Pitch);
            L.Store(L.Multiply<float>(L.Subtract<float>(L.AddProduct(a, u, L.Multiply<float>(b, v)), t), scale), target + (2 * Pitch));
        }

        /// <summary>A tie halves at the edge's distance of colours, and falls with its square beyond.</summary>
        [MethodImpl(Jit.Kernel)]
        private void Weigh<L, V>(int y, int padded, float* fields) where L : struct, ILanes<V> where V : unmanaged
        {
            ColorGuide.Row colors = pair.Guide.RowAt(box.Y + y);
            byte* distances = stackalloc byte[Tile.MaxWidth + Lanes.MaxBytes];
            V strength = L.Create(settings.Smoothness), scale = L.Create(EdgeDistance * EdgeDistance);
            for (int axis = 0; axis < 2; axis++)
            {
                int end = axis == 0 ? box.Width - 1 : y == box.Height - 1 ? 0 : box.Width;
                for (nint x = 0, step = axis == 0 ? 1 : pair.Guide.Stride; x < padded; x += L.Count<byte>())
                {
                    L.Store(colors.Difference<L, V>(box.X + x, step), distances + x);
                }

                for (nint x = 0; x < padded; x += L.Count<float>())
                {
                    V distance = Floats.Load<L, V, byte>(distances + x);
                    V tie = L.Max<float>(L.Divide<float>(scale, L.AddProduct(distance, distance, scale)), L.Create(LeastTie));
                    L.Store(L.And(Floats.Before<L, V>(x, end), L.Multiply<float>(strength, tie)), fields + ((4 + axis) * Pitch) + x);
                }
            }
        }
    }
}
