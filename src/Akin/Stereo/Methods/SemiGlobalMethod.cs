using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>The default method: census costs, four semi-global paths, and a finish that follows the picture's edges.</summary>
internal static unsafe class SemiGlobalMethod
{
    /// <summary>The rows above and below a pixel whose winners its result depends on.</summary>
    public const int FinishReach = Finisher.Reach + MedianReach + LucasKanade.Radius + Confidence.Radius;

    private const int LeastLead = 2, SpecklePixels = 12, MedianReach = 4;

    public static StereoMaps Match(StereoJob job, PairSurvey survey) => Match(job, survey, 0, job.Height);

    /// <summary>Maps of the whole pair, which are only right from row top to bottom (excluded).</summary>
    public static StereoMaps Match(StereoJob job, PairSurvey survey, int top, int bottom)
    {
        RequireSize(job);
        return Mirror.BothViews(job, survey, (view, known) => MatchLeft(view, known, top, bottom));
    }

    public static WinnerMaps NewMaps(SemiGlobalProblem problem) => new(
        Finisher.NewMap(problem.Width, problem.Height),
        new Plane<float>(problem.Width, problem.Height),
        new Plane<byte>(problem.Width, problem.Height),
        new Plane<byte>(problem.Width, problem.Height));

    /// <summary>Marks the pixels that fail the left-right check, win by less than a lead, or lie in small patches.</summary>
    public static Plane<byte> MarkHoles(WinnerMaps winners, byte leastLead, int specklePixels, Work work)
    {
        var holes = new Plane<byte>(winners.Shift.Width, winners.Shift.Height, MedianReach);

        TwoWayCheck.Mark(FieldView.OfLeft(winners.Shift), FieldView.OfRight(winners.Reverse), holes, (byte)HoleReason.Ambiguous, work);
        work.Rows(holes.Width, holes.Height, (top, bottom) => Lanes.Run(new NarrowWins(winners.Lead, leastLead, holes, top, bottom)));

        // Mistakes grow with the resolution. The width stands for it, since a share does not see the whole height.
        Speckles.Mark(winners.Shift, holes, (int)Math.Clamp((long)holes.Width * holes.Width / 20_000, specklePixels, 400), work);
        return holes;
    }

    /// <summary>
    /// The maps that the job asks for. This overwrites the winners' own. Winners whose edges are exact need less filtering.
    /// </summary>
    public static StereoMaps Finish(StereoJob job, WinnerMaps winners, CensusProblem problem, bool exactEdges)
    {
        (Plane<float> map, ColorGuide guide, Work work) = (winners.Shift, problem.Guide, job.Work);
        if (job.Options.Raw)
        {
            return new StereoMaps(map.ToPicture()) { Costs = Costs(job, winners) };
        }

        using Plane<byte> holes = MarkHoles(winners, LeastLead, SpecklePixels, work);
        BackgroundFill.Apply(map, holes, work);
        new WeightedMedian(guide, Spacing: exactEdges ? 1 : 2) { Holes = holes }.Apply(map, job.Range.Min, job.Range.Max, work);
        using Plane<float> spare = Finisher.NewMap(job.Width, job.Height);
        if (!exactEdges)
        {
            MedianFilter.Apply(map, spare, work);
        }

        (Plane<float> filtered, Plane<float> polished) = exactEdges ? (map, spare) : (spare, map);
        LucasKanade.Apply(filtered, (job.Range.Min, job.Range.Max), holes, (problem.Left.Gradient, problem.Right.Gradient), polished, work);
        Picture disparity = Terraces.Smooth(polished, work);
        BlankAreas.Mark(guide, holes, work);
        Picture reasons = HoleReasons.Explain(filtered, winners.Reverse, holes, guide.Channels[guide.Channels.Length / 2], work);
        if (job.Options.KeepHoles)
        {
            HoleReasons.Punch(disparity, holes, work);
        }

        return new StereoMaps(disparity)
        {
            Reasons = reasons,
            Costs = Costs(job, winners),
            Confidence = job.Options.WithConfidence ? Confidence.Of(disparity, reasons, winners.Lead, work) : null,
        };
    }

    /// <summary>The least sums as a float picture, if the job asks for them.</summary>
    private static Picture? Costs(StereoJob job, WinnerMaps winners)
    {
        Picture? costs = job.Options.WithCosts ? Picture.AllocateMap(job.Width, job.Height) : null;
        for (int y = 0; costs is not null && y < job.Height; y++)
        {
            Span<float> row = costs.WritableRow<float>(y);
            byte* least = winners.Least.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = least[x];
            }
        }

        return costs;
    }

    public static void RequireSize(StereoJob job)
    {
        long most = Math.Min(SemiGlobalAggregation.MaxLabels, SemiGlobalAggregation.MaxRowCells / job.Width);
        if (job.Range.Count > most)
        {
            throw new ArgumentException(
                $"At a width of {job.Width}, the range may hold at most {most} disparities, not {job.Range.Count}. Give a shorter one.");
        }
    }

    private static StereoMaps MatchLeft(StereoJob job, PairSurvey survey, int top, int bottom)
    {
        using var problem = CensusProblem.Of(job.Left, job.Right, survey, job.Range, job.Work);
        using WinnerMaps winners = NewMaps(problem) with { Fitted = !job.Options.Raw };
        if (bottom - top < job.Height)
        {
            winners.Clear();
        }

        SemiGlobalAggregation.Solve(
            problem, winners, Math.Max(0, top - FinishReach), Math.Min(job.Height, bottom + FinishReach), job.Work.Stage(0.05, 0.9));
        return Finish(job, winners, problem, exactEdges: false);
    }

    private readonly struct NarrowWins(Plane<byte> lead, byte least, Plane<byte> holes, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V limit = L.Create(least), ambiguous = L.Create((byte)HoleReason.Ambiguous);
            for (int y = top; y < bottom; y++)
            {
                byte* leads = lead.Row(y), marks = holes.Row(y);
                for (nint x = 0, width = holes.Width; x < width; x += L.Count<byte>())
                {
                    L.Store(L.Select<byte>(L.Less<byte>(L.Load(leads + x), limit), ambiguous, L.Load(marks + x)), marks + x);
                }
            }
        }
    }
}
