using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Labeling;

/// <summary>
/// The max-flow algorithm of Boykov and Kolmogorov (2004) on some rows of a grid: grow a tree from each terminal until they touch,
/// push flow along the path, then find new parents for the nodes whose arcs it filled. Nodes of other rows are never touched.
/// </summary>
/// <remarks>
/// The sink's roots start out passive. The flow is greatest once the source tree cannot grow, and an expansion move has far fewer
/// nodes on that side.
/// </remarks>
internal unsafe ref struct SearchTrees
{
    // A mark: the direction of the parent in the low three bits, then the tree, then whether the node waits in the active queue.
    public const int Source = 8;
    private const int Sink = 16, Tree = Source | Sink, Queued = 32;
    private const int Parent = 7, Root = 4, Orphan = 5;

    private readonly int* arcs, terminals, marks, stamps, depths;
    private readonly nint first, count, stride;
    private fixed long arcOffsets[4];
    private fixed long steps[4];
    private NodeQueue active, orphans;
    private int clock;

    public SearchTrees(GridGraph graph, int top, int bottom, int clock)
    {
        (stride, first, count) = (graph.Stride, top * graph.Stride, (bottom - top) * graph.Stride);
        arcs = graph.Arcs(0);
        terminals = graph.Terminals;
        marks = graph.Marks;
        stamps = graph.Stamps;
        depths = graph.Depths;
        active = new NodeQueue(graph.ActiveQueue + first, (int)count);
        orphans = new NodeQueue(graph.OrphanQueue + first, (int)count);
        this.clock = clock;
        for (int direction = 0; direction < 4; direction++)
        {
            arcOffsets[direction] = graph.Arcs(direction) - arcs;
            steps[direction] = (direction < GridGraph.Down ? 1 : stride) * (direction % 2 == 0 ? 1 : -1);
        }
    }

    /// <summary>Makes a root of every node that has a link to a terminal.</summary>
    public void Plant() => this = Lanes.Run(new Planter(this)).Trees;

    /// <summary>Wakes the source nodes that can grow across the line above a row.</summary>
    public void OpenSeam(int row)
    {
        for (nint below = row * stride, end = below + stride; below < end; below++)
        {
            if (((marks[below] ^ marks[below - stride]) & Source) != 0)
            {
                Activate((marks[below] & Source) != 0 ? below : below - stride);
            }
        }
    }

    /// <summary>Pushes flow until no path is left, and returns the clock, from which a later search of these rows must go on.</summary>
    [MethodImpl(Jit.Kernel)]
    public int Saturate(CancellationToken cancellation)
    {
        while (active.Count > 0)
        {
            nint node = active.Take();
            while ((marks[node] & Tree) != 0 && Grow(node) is >= 0 and var direction)
            {
                bool fromSource = (marks[node] & Source) != 0;
                Augment(fromSource ? node : Neighbor(node, direction), fromSource ? direction : direction ^ 1);
                if ((++clock & 1023) == 0)
                {
                    cancellation.ThrowIfCancellationRequested();
                }

                while (orphans.Count > 0)
                {
                    Adopt(orphans.Take());
                }
            }

            marks[node] &= ~Queued;
        }

        return clock;
    }

    [MethodImpl(Jit.Inline)]
    private readonly nint Neighbor(nint node, int direction) => node + (nint)steps[direction];

    [MethodImpl(Jit.Inline)]
    private readonly bool Holds(nint node) => (nuint)(node - first) < (nuint)count;

    [MethodImpl(Jit.Inline)]
    private readonly ref int Arc(nint node, int direction) => ref arcs[arcOffsets[direction] + node];

    /// <summary>The arc along which flow would pass if the neighbour were the node's child in the tree.</summary>
    [MethodImpl(Jit.Inline)]
    private readonly int ArcToChild(int tree, nint node, nint child, int direction) =>
        tree == Source ? Arc(node, direction) : Arc(child, direction ^ 1);

    [MethodImpl(Jit.Inline)]
    private void Activate(nint node)
    {
        if ((marks[node] & Queued) == 0)
        {
            marks[node] |= Queued;
            active.Add(node);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Abandon(nint node)
    {
        marks[node] = (marks[node] & ~Parent) | Orphan;
        orphans.Add(node);
    }

    /// <summary>Takes in the free neighbours. Returns the direction in which the other tree was met, or -1.</summary>
    [MethodImpl(Jit.Inline)]
    private int Grow(nint node)
    {
        int tree = marks[node] & Tree;
        for (int direction = 0; direction < 4; direction++)
        {
            nint next = Neighbor(node, direction);
            if (!Holds(next) || ArcToChild(tree, node, next, direction) == 0)
            {
                continue;
            }

            int mark = marks[next];
            if ((mark & Tree) == 0)
            {
                marks[next] = (mark & Queued) | tree | (direction ^ 1);
                Activate(next);
            }
            else if ((mark & tree) == 0)
            {
                return direction;
            }
            else if (stamps[next] <= stamps[node] && depths[next] > depths[node] + 1)
            {
                // A shorter way to the root. Stamps never fall toward a root, and depths do where stamps tie, so this closes no loop.
                marks[next] = (mark & ~Parent) | (direction ^ 1);
            }
            else
            {
                continue;
            }

            (stamps[next], depths[next]) = (stamps[node], depths[node] + 1);
        }

        return -1;
    }

    /// <summary>Fills the path through the arc that leads from a node of the source tree into the sink tree.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Augment(nint tail, int bridge)
    {
        nint head = Neighbor(tail, bridge), node;
        int flow = Arc(tail, bridge), up;
        for (node = tail; (up = marks[node] & Parent) != Root;)
        {
            node = Neighbor(node, up);
            flow = Math.Min(flow, Arc(node, up ^ 1));
        }

        flow = Math.Min(flow, terminals[node]);
        for (node = head; (up = marks[node] & Parent) != Root; node = Neighbor(node, up))
        {
            flow = Math.Min(flow, Arc(node, up));
        }

        flow = Math.Min(flow, -terminals[node]);
        Push(tail, bridge, flow);
        for (node = tail; (up = marks[node] & Parent) != Root; node = Neighbor(node, up))
        {
            if (Push(Neighbor(node, up), up ^ 1, flow) == 0)
            {
                Abandon(node);
            }
        }

        if ((terminals[node] -= flow) == 0)
        {
            Abandon(node);
        }

        for (node = head; (up = marks[node] & Parent) != Root; node = Neighbor(node, up))
        {
            if (Push(node, up, flow) == 0)
            {
                Abandon(node);
            }
        }

        if ((terminals[node] += flow) == 0)
        {
            Abandon(node);
        }
    }

    [MethodImpl(Jit.Inline)]
    private readonly int Push(nint node, int direction, int flow)
    {
        Arc(Neighbor(node, direction), direction ^ 1) += flow;
        return Arc(node, direction) -= flow;
    }

    /// <summary>Gives an orphan the neighbour nearest to a root as its parent, or else frees it and orphans its children.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Adopt(nint orphan)
    {
        int tree = marks[orphan] & Tree, parent = -1, least = int.MaxValue;
        for (int direction = 0; direction < 4; direction++)
        {
            nint next = Neighbor(orphan, direction);
            if (Holds(next) && (marks[next] & tree) != 0 && ArcToChild(tree, next, orphan, direction ^ 1) != 0
                && DepthOf(next) is var depth && depth < least)
            {
                (parent, least) = (direction, depth);
            }
        }

        if (parent >= 0)
        {
            marks[orphan] = (marks[orphan] & ~Parent) | parent;
            (stamps[orphan], depths[orphan]) = (clock, least + 1);
            return;
        }

        marks[orphan] &= Queued;
        for (int direction = 0; direction < 4; direction++)
        {
            nint next = Neighbor(orphan, direction);
            if (!Holds(next) || (marks[next] & tree) == 0)
            {
                continue;
            }

            if (ArcToChild(tree, next, orphan, direction ^ 1) != 0)
            {
                Activate(next);
            }

            if ((marks[next] & Parent) == (direction ^ 1))
            {
                Abandon(next);
            }
        }
    }

    /// <summary>The steps to the root, or int.MaxValue if the way ends at an orphan. A stamp spares the next walk.</summary>
    [MethodImpl(Jit.Inline)]
    private readonly int DepthOf(nint start)
    {
        int depth = 0, now = clock;
        nint node = start;
        for (; stamps[node] != now; depth++)
        {
            int up = marks[node] & Parent;
            if (up == Orphan)
            {
                return int.MaxValue;
            }

            if (up == Root)
            {
                stamps[node] = now;
                break;
            }

            node = Neighbor(node, up);
        }

        depth += depths[node];
        node = start;
        for (int left = depth; stamps[node] != now; node = Neighbor(node, marks[node] & Parent))
        {
            (stamps[node], depths[node]) = (now, left--);
        }

        return depth;
    }

    /// <summary>A ring, first in and first out. A node is in it at most once, so it cannot overflow.</summary>
    private struct NodeQueue(int* items, int capacity)
    {
        private int head, tail;

        public int Count { get; private set; }

        [MethodImpl(Jit.Inline)]
        public void Add(nint node)
        {
            items[tail] = (int)node;
            tail = tail + 1 == capacity ? 0 : tail + 1;
            Count++;
        }

        [MethodImpl(Jit.Inline)]
        public nint Take()
        {
            int node = items[head];
            head = head + 1 == capacity ? 0 : head + 1;
            Count--;
            return node;
        }
    }

    private ref struct Planter(SearchTrees trees) : IKernel
    {
        public SearchTrees Trees = trees;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int* terminals = Trees.terminals, marks = Trees.marks, stamps = Trees.stamps, depths = Trees.depths;
            nint first = Trees.first, end = first + Trees.count, stride = Trees.stride;
            for (nint at = first; at < end; at += L.Count<int>())
            {
                V link = L.Load(terminals + at), source = L.Less<int>(default, link), sink = L.Less<int>(link, default);

                // A root amid other source roots has nowhere to grow.
                V growing = source;
                if (at >= first + stride && at < end - stride)
                {
                    V around = L.Min<int>(
                        L.Min<int>(L.Load(terminals + at - 1), L.Load(terminals + at + 1)),
                        L.Min<int>(L.Load(terminals + at - stride), L.Load(terminals + at + stride)));
                    growing = L.AndNot(source, L.Less<int>(default, around));
                }

                V mark = L.Or(L.And(source, L.Create(Source | Root)), L.And(sink, L.Create(Sink | Root)));
                L.Store(L.Or(mark, L.And(growing, L.Create(Queued))), marks + at);
                L.Store(default, stamps + at);
                L.Store(default, depths + at);
                for (ulong bits = L.MaskBits<int>(growing); bits != 0; bits &= bits - 1)
                {
                    Trees.active.Add(at + BitOperations.TrailingZeroCount(bits));
                }
            }
        }
    }
}
