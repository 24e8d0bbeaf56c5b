using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// A thing of a few cells, such as a ball, is lost among its background's vectors. It then leaves two small spots that the flow does not
/// explain: where it was, and where it went. So each such spot, with its own outline, is tried on the spots around it.
/// </summary>
internal static unsafe class SmallThings
{
    /// <summary>Spots are found at half the size, and their sizes and distances are in those pixels.</summary>
    public const int Level = 1;

    private const int LeastArea = 8, LargestSide = 16, Furthest = 64, Ring = 4, MostSpots = 96;

    /// <summary>How far, in full pixels, a thing may lie from the middle of its spot.</summary>
    private const int Slack = 3;

    /// <summary>In levels, beyond what a slip of the flow explains.</summary>
    private const float Unexplained = 6;

    /// <summary>The shares of a spot's strength that its surroundings may have, and of its present cost that its match may.</summary>
    private const float MostClutter = 0.08f, MostCost = 0.3f;

    /// <summary>Of the flow around a spot.</summary>
    private const float MostSlope = 0.1f, MostBend = 1.5f;

    /// <summary>The strongest compact spots, for a flow at <see cref="Level"/>.</summary>
    public static List<Spot> Find(FlowFrames frames, FlowPlanes flow, Work work)
    {
        using Plane<float> warped = flow.Warp(frames.Second[Level], work);
        using var excess = new Plane<float>(flow.Width, flow.Height, border: 1);
        work.EachRow(flow.Width, flow.Height, new Comparing(frames.First[Level], warped, excess));
        excess.ExtendEdges();
        using Plane<float> marks = Blur.Binomial.Apply(excess, work);
        marks.FillBorder(0);
        List<Spot> spots = Collect(marks, excess, frames.First[Level], warped);

        // At an edge of the flow, covered pixels make spots that match by chance. On plain ground, such edges mean nothing.
        spots.RemoveAll(spot => !IsOnOneSurface(spot, flow) && !IsOnPlainGround(spot, frames.First[Level]));
        return [.. spots.OrderByDescending(spot => spot.Strength).Take(MostSpots)];
    }

    /// <summary>Gives each spot that clearly matches another its vector, and full trust, in a flow of the full size.</summary>
    public static void Follow(List<Spot> spots, FlowFrames frames, FlowPlanes flow, Plane<float> trust, Work work)
    {
        var moves = new (int Dx, int Dy)?[spots.Count];
        work.For(spots.Count, i => moves[i] = spots[i].IsThing ? Match(spots[i], spots, frames, flow) : null);
        for (int i = 0; i < moves.Length; i++)
        {
            if (moves[i] is { } move)
            {
                Paint(spots[i], move, frames, flow, trust);
            }
        }
    }

    private static bool IsOnOneSurface(Spot spot, FlowPlanes flow)
    {
        int reach = spot.Reach;
        (float U, float V) At(int x, int y) => (spot.Beside(flow.U, x, y), spot.Beside(flow.V, x, y));

        // On any slope, each two opposite places around the spot have the same sum.
        (float U, float V) Sum(int x, int y) => (At(x, y).U + At(-x, -y).U, At(x, y).V + At(-x, -y).V);
        (float U, float V)[] sums = [Sum(reach, 0), Sum(0, reach), Sum(reach, reach), Sum(reach, -reach)];
        float step = Math.Max(Distance(At(reach, 0), At(-reach, 0)), Distance(At(0, reach), At(0, -reach)));
        return step <= 1 + (MostSlope * 2 * reach) && sums.All(sum => Distance(sum, sums[0]) <= MostBend);
    }

    private static bool IsOnPlainGround(Spot spot, Plane<float> first)
    {
        float[] around = [.. Enumerable.Range(0, 9).Where(i => i != 4)
            .Select(i => spot.Beside(first, ((i % 3) - 1) * spot.Reach, ((i / 3) - 1) * spot.Reach)).Order()];

        // Beside the place where a thing landed, one of the eight may be the thing itself.
        return around[^2] - around[1] < 2 * Unexplained;
    }

    private static float Distance((float U, float V) one, (float U, float V) other) => float.Hypot(one.U - other.U, one.V - other.V);

    /// <summary>Floods each spot, and wipes it from the marks.</summary>
    [MethodImpl(Jit.Kernel)]
    private static List<Spot> Collect(Plane<float> marks, Plane<float> excess, Plane<float> first, Plane<float> warped)
    {
        List<Spot> spots = [];
        List<(int X, int Y, float Mark)> pixels = [];
        for (int y = 0; y < marks.Height; y++)
        {
            // Positive floats are in the order of their bits.
            Span<int> row = new(marks.Row(y), marks.Width);
            for (int x; (x = row.IndexOfAnyInRange(BitConverter.SingleToInt32Bits(Unexplained), int.MaxValue)) >= 0;)
            {
                pixels.Clear();
                pixels.Add((x, y, marks[x, y]));
                marks[x, y] = 0;
                for (int next = 0; next < pixels.Count; next++)
                {
                    (int atX, int atY, _) = pixels[next];
                    for (int direction = 0; direction < 4; direction++)
                    {
                        (int toX, int toY) = direction < 2 ? (atX + (2 * direction) - 1, atY) : (atX, atY + (2 * direction) - 5);
                        if (marks[toX, toY] >= Unexplained)
                        {
                            pixels.Add((toX, toY, marks[toX, toY]));
                            marks[toX, toY] = 0;
                        }
                    }
                }

                if (pixels.Count is >= LeastArea and <= LargestSide * LargestSide && Describe(pixels, excess, first, warped) is { } spot)
                {
                    spots.Add(spot);
                }
            }
        }

        return spots;
    }

    /// <summary>Null for a long or ragged spot, such as the seam beside a moving edge, and for one in clutter.</summary>
    [MethodImpl(Jit.Kernel)]
    private static Spot? Describe(List<(int X, int Y, float Mark)> pixels, Plane<float> excess, Plane<float> first, Plane<float> warped)
    {
        static float Edges(Plane<float> plane, int x, int y) =>
            Math.Abs(plane[x + 1, y] - plane[x - 1, y]) + Math.Abs(plane[x, y + 1] - plane[x, y - 1]);
        (int left, int top, int right, int bottom) = (int.MaxValue, int.MaxValue, 0, 0);
        float strength = 0, peak = 0, sumX = 0, sumY = 0, ownEdges = 0, otherEdges = 0;
        foreach ((int x, int y, float mark) in pixels)
        {
            (left, top, right, bottom) = (Math.Min(left, x), Math.Min(top, y), Math.Max(right, x + 1), Math.Max(bottom, y + 1));
            (strength, peak, sumX, sumY) = (strength + mark, Math.Max(peak, mark), sumX + x, sumY + y);
            (ownEdges, otherEdges) = (ownEdges + Edges(first, x, y), otherEdges + Edges(warped, x, y));
        }

        int longer = Math.Max(right - left, bottom - top);
        if (longer > LargestSide || 3 * pixels.Count < longer * longer)
        {
            return null;
        }

        // In foliage and other places where the flow fails all over, spots are many and match by chance.
        Box around = new Box(left - Ring, top - Ring, right - left + (2 * Ring), bottom - top + (2 * Ring))
            .Intersect(new Box(0, 0, excess.Width, excess.Height));
        float clutter = 0;
        for (int y = around.Y; y < around.Bottom; y++)
        {
            for (int x = around.X; x < around.Right; x++)
            {
                clutter += x < left || x >= right || y < top || y >= bottom ? excess[x, y] : 0;
            }
        }

        if (clutter / (around.Area - ((right - left) * (bottom - top))) > MostClutter * strength / pixels.Count)
        {
            return null;
        }

        // The blur has widened a strong spot, so its rim is left out.
        (int X, int Y)[] core = [.. pixels.Where(pixel => pixel.Mark >= 0.4f * peak).Select(pixel => (pixel.X, pixel.Y))];

        // Where a thing landed on a plain ground, the first picture has no edges, and would match the ground that the thing uncovered.
        return new Spot(core, sumX / pixels.Count, sumY / pixels.Count, pixels.Count, strength, IsThing: ownEdges > 0.4f * otherEdges);
    }

    [MethodImpl(Jit.Kernel)]
    private static (int Dx, int Dy)? Match(Spot spot, List<Spot> spots, FlowFrames frames, FlowPlanes flow)
    {
        (int x, int y) = spot.Middle(flow);
        (int stayX, int stayY) = ((int)MathF.Round(flow.U[x, y]), (int)MathF.Round(flow.V[x, y]));
        float staying = Cost(spot, frames, stayX, stayY, float.PositiveInfinity), least = MostCost * staying;
        (int, int)? best = null;
        foreach (Spot other in float.IsFinite(staying) ? spots : [])
        {
            float distance = Math.Max(Math.Abs(other.X - spot.X), Math.Abs(other.Y - spot.Y));
            if (distance is 0 or > Furthest || Math.Max(other.Area, spot.Area) > 3 * Math.Min(other.Area, spot.Area))
            {
                continue;
            }

            (int toX, int toY) = other.Middle(flow);
            (int aimX, int aimY) = (toX - x + (int)MathF.Round(flow.U[toX, toY]), toY - y + (int)MathF.Round(flow.V[toX, toY]));
            for (int dy = aimY - Slack; dy <= aimY + Slack; dy++)
            {
                for (int dx = aimX - Slack; dx <= aimX + Slack; dx++)
                {
                    (least, best) = Cost(spot, frames, dx, dy, least) is var cost && cost < least ? (cost, (dx, dy)) : (least, best);
                }
            }
        }

        return best;
    }

    /// <summary>The sum of absolute differences over a spot's core, at full size. It is infinite where that leaves the picture.</summary>
    [MethodImpl(Jit.Kernel)]
    private static float Cost(Spot spot, FlowFrames frames, int dx, int dy, float limit)
    {
        (Plane<float> first, Plane<float> second) = (frames.First[0], frames.Second[0]);
        float sum = 0;
        for (int i = 0; i < spot.Core.Length && sum < limit; i++)
        {
            (int x, int y) = (2 * spot.Core[i].X, 2 * spot.Core[i].Y);
            if ((uint)(x + dx) >= second.Width || (uint)(y + dy) >= second.Height)
            {
                return float.PositiveInfinity;
            }

            float* own = first.Row(y) + x, other = second.Row(y + dy) + x + dx;
            sum += Math.Abs(own[0] - other[0]) + Math.Abs(own[1] - other[1])
                + Math.Abs(own[first.Stride] - other[second.Stride]) + Math.Abs(own[first.Stride + 1] - other[second.Stride + 1]);
        }

        return sum;
    }

    /// <summary>Each pixel near the spot takes the vector if that fits it better, with a bonus in levels toward the middle.</summary>
    private static void Paint(Spot spot, (int Dx, int Dy) move, FlowFrames frames, FlowPlanes flow, Plane<float> trust)
    {
        (Plane<float> first, Plane<float> second) = (frames.First[0], frames.Second[0]);
        float Miss(int x, int y, float dx, float dy) => Math.Abs(first[x, y] - second[
            Math.Clamp(x + (int)MathF.Round(dx), 0, second.Width - 1), Math.Clamp(y + (int)MathF.Round(dy), 0, second.Height - 1)]);
        (int middleX, int middleY) = spot.Middle(flow);
        float radius = 2 * MathF.Sqrt(spot.Area / MathF.PI);
        int reach = (int)(1.5f * radius) + 1;
        Box near = new Box(middleX - reach, middleY - reach, (2 * reach) + 1, (2 * reach) + 1)
            .Intersect(new Box(0, 0, flow.Width, flow.Height));
        for (int y = near.Y; y < near.Bottom; y++)
        {
            for (int x = near.X; x < near.Right; x++)
            {
                float bonus = 40 * (0.9f - (MathF.Sqrt(((x - middleX) * (x - middleX)) + ((y - middleY) * (y - middleY))) / radius));
                if (Miss(x, y, move.Dx, move.Dy) < Miss(x, y, flow.U[x, y], flow.V[x, y]) + bonus)
                {
                    (flow.U[x, y], flow.V[x, y], trust[x, y]) = (move.Dx, move.Dy, 1);
                }
            }
        }
    }

    /// <summary>An area that the flow does not explain. In the first picture it shows a thing, or only its ground.</summary>
    internal sealed record Spot((int X, int Y)[] Core, float X, float Y, int Area, float Strength, bool IsThing)
    {
        /// <summary>A distance from its centre that lies clear of it.</summary>
        public int Reach => (int)MathF.Sqrt(Area) + Ring;

        /// <summary>What a plane holds at a step from its centre, or as near to that as it reaches.</summary>
        public float Beside(Plane<float> plane, int across, int down) =>
            plane[Math.Clamp((int)X + across, 0, plane.Width - 1), Math.Clamp((int)Y + down, 0, plane.Height - 1)];

        /// <summary>The pixel at its centre, at full size.</summary>
        public (int X, int Y) Middle(FlowPlanes flow) =>
            (Math.Min((int)(2 * X) + 1, flow.Width - 1), Math.Min((int)(2 * Y) + 1, flow.Height - 1));
    }

    /// <summary>The difference, less half the slope of an edge that both pictures have.</summary>
    private readonly struct Comparing(Plane<float> first, Plane<float> warped, Plane<float> excess) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* own = first.Row(y), other = warped.Row(y), target = excess.Row(y);
            for (nint x = 0, width = first.Width; x < width; x += L.Count<float>())
            {
                V edge = L.Min<float>(Edge<L, V>(own + x, first.Stride), Edge<L, V>(other + x, warped.Stride));
                V difference = L.Abs<float>(L.Subtract<float>(L.Load(own + x), L.Load(other + x)));
                L.Store(L.Max<float>(L.AddProduct(edge, L.Create(-0.25f), difference), default), target + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Edge<L, V>(float* at, nint stride) where L : struct, ILanes<V> where V : unmanaged =>
            L.Max<float>(L.Abs<float>(Gradients.Central<L, V, float>(at, 1)), L.Abs<float>(Gradients.Central<L, V, float>(at, stride)));
    }
}
