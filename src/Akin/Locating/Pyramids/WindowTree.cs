using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Pyramids;

/// <summary>One step of a template's pyramid: its blocks, and their norms.</summary>
internal sealed record TemplateLevel(PyramidBlock[] Blocks, float[] Norms);

/// <summary>The windows of a slab of a scene as a tree. A branch is a run of neighbouring positions, one in each lane.</summary>
internal sealed unsafe class WindowTree : SearchTree, IDisposable
{
    /// <summary>Fixed, so that a search takes the same path at every width of vector.</summary>
    public const int RunLength = Lanes.MaxBytes / sizeof(float);

    private readonly NormPlanes scene;
    private readonly PyramidPlan plan;
    private readonly Loss loss;
    private readonly Int3 corner, positions;
    private readonly int runsInRow;
    private readonly (Scratch<Node> Nodes, LevelSum Rounding)[] steps;

    /// <summary>The slacks are by order, and the corner is the slab's place in the scene.</summary>
    public WindowTree(
        NormPlanes scene, (Int3 Corner, Int3 Positions) slab, TemplateLevel[] levels, double[] slacks,
        PyramidPlan plan, Loss loss, Goal goal)
        : base(goal)
    {
        (this.scene, this.plan, this.loss, (corner, positions)) = (scene, plan, loss, slab);
        runsInRow = (positions.X + RunLength - 1) / RunLength;
        steps = Array.ConvertAll(levels, level =>
        {
            var nodes = new Scratch<Node>(level.Blocks.Length);
            for (int i = 0; i < level.Blocks.Length; i++)
            {
                double slack = slacks[level.Blocks[i].Order];
                nodes[i] = new Node(scene.OffsetOf(level.Blocks[i]), (float)(level.Norms[i] - slack), (float)(level.Norms[i] + slack));
            }

            return (nodes, new LevelSum(loss, nodes.Length));
        });
    }

    public override int Branches => runsInRow * positions.Y * positions.Z;

    public override int Steps => steps.Length;

    protected override long TermsPerLeaf => RunLength * steps[^1].Nodes.Length;

    [MethodImpl(Jit.Kernel)]
    public override double Bound(int branch, int step)
    {
        (int line, int run) = Math.DivRem(branch, runsInRow);
        (int z, int y) = Math.DivRem(line, positions.Y);
        var start = new Int3(run * RunLength, y, z);
        (Scratch<Node> nodes, LevelSum rounding) = steps[step];
        int count = Math.Min(RunLength, positions.X - start.X), least = 0;
        float* sums = stackalloc float[RunLength];
        LossLanes.Run(loss, new Sums(scene.Origin + scene.OffsetOf(new PyramidBlock(0, 0, start)), nodes.Pointer, nodes.Length, sums));
        plan.Count(count * nodes.Length);
        for (int i = 1; i < count; i++)
        {
            least = sums[i] < sums[least] ? i : least;
        }

        start += corner;
        double bound = rounding.Lower(sums[least]);
        Goal.NoteBound(start with { X = start.X + least }, step, bound);

        // The least goes first, because it lowers the limit most.
        for (int i = 0; i < count && step == steps.Length - 1 && bound <= Goal.Limit; i++)
        {
            int lane = i == 0 ? least : i == least ? 0 : i;
            if (rounding.Lower(sums[lane]) <= Goal.Limit)
            {
                Goal.Offer(start with { X = start.X + lane }, rounding.Lower(sums[lane]), rounding.Upper(sums[lane]));
            }
        }

        return bound;
    }

    public void Dispose() => Array.ForEach(steps, step => step.Nodes.Dispose());

    private readonly record struct Node(nint Offset, float Low, float High);

    private readonly struct Sums(float* window, Node* nodes, long count, float* sums) : ILossKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V, TLoss>(TLoss loss) where L : struct, ILanes<V> where V : unmanaged where TLoss : struct, ILossLanes
        {
            Node* end = nodes + count;
            for (int lane = 0; lane < RunLength; lane += L.Count<float>())
            {
                float* origin = window + lane;
                V total = default;
                for (Node* node = nodes; node < end;)
                {
                    V sum = default;
                    for (Node* stop = node + Math.Min(LevelSum.Batch, end - node); node < stop; node++)
                    {
                        V norms = L.Load(origin + node->Offset);
                        sum = L.Add<float>(sum, LevelSum.Term<L, V, TLoss>(loss, norms, L.Create(node->Low), L.Create(node->High)));
                    }

                    total = L.Add<float>(total, sum);
                }

                L.Store(total, sums + lane);
            }
        }
    }
}
