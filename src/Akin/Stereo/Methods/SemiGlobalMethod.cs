using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>The default method: census costs, four semi-global paths, and a finish that follows the picture's edges.</summary>
internal static unsafe class SemiGlobalMethod
{
    /// <summary>The rows of the picture in a strip, whose rows are pairs.</summary>
    public const int StripHeight = 2 * SemiGlobalProblem.Cell;

    /// <summary>The rows above and below a pixel whose winners its result depends on, confidence aside.</summary>
    public const int FinishReach =
        (2 * (Evidence.Reach + Speckles.MaxHeight + 2)) + SurfaceFill.Reach + MedianReach + 1 + LucasKanade.Radius + Terraces.Radius;

    private const int LeastLead = 2, LeastPatch = 12, MedianReach = 4;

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
    public static Plane<byte> MarkHoles(WinnerMaps winners, int leastLead, int specklePixels, Work work, Plane<byte>? blanks = null)
    {
        var holes = new Plane<byte>(winners.Shift.Width, winners.Shift.Height, MedianReach);
        TwoWayCheck.Mark(FieldView.OfLeft(winners.Shift), FieldView.OfRight(winners.Reverse), holes, (byte)HoleReason.Ambiguous, work);
        work.EachRow(holes.Width, holes.Height, new Doubts(winners.Lead, (byte)leastLead, blanks, holes));
        Speckles.Mark(winners.Shift, holes, specklePixels, work);
        return holes;
    }

    /// <summary>Mistakes grow with the resolution. The width stands for it, since a share does not see the whole height.</summary>
    public static int SpecklePixels(int width, int least) => (int)Math.Clamp((long)width * width / 20_000, least, 400);

    /// <summary>
    /// The maps that the job asks for. This overwrites the winners' own. Winners for single rows have exact edges, and need less filtering.
    /// </summary>
    public static StereoMaps Finish(StereoJob job, WinnerMaps winners, CensusProblem problem)
    {
        (FullViews views, Work work, bool paired) = (problem.Full, job.Work, problem.RowHeight == 2);
        using Plane<float> map = Finisher.NewMap(job.Width, job.Height);
        if (job.Options.Raw)
        {
            return new StereoMaps(RowPairs.Repeat(winners.Shift, map, work).ToPicture()) { Costs = Costs(job, winners) };
        }

        using Plane<byte> blanks = BlankAreas.Centers(views.Guide.Channels, work);
        using Plane<byte> doubts = MarkHoles(winners, LeastLead, SpecklePixels(job.Width, LeastPatch) / problem.RowHeight, work, blanks);
        SurfaceFill.Apply(winners.Shift, doubts, problem.RowHeight, work);
        using Plane<byte> holes = RowPairs.Repeat(doubts, new(job.Width, job.Height, MedianReach), work);
        _ = paired ? RowPairs.Interpolate(winners.Shift, map, step: 2.4f, work) : RowPairs.Repeat(winners.Shift, map, work);
        new WeightedMedian(views.Guide, Spacing: paired ? 2 : 1) { Holes = holes, Calm = 1 }
            .Apply(map, job.Range.Min, job.Range.Max, work);
        using Plane<float> spare = Finisher.NewMap(job.Width, job.Height);
        SmallMedian.Apply(map, spare, work);
        LucasKanade.Apply(spare, (job.Range.Min, job.Range.Max), holes, (views.LeftGradient, views.RightGradient), map, work);
        Picture disparity = Terraces.Smooth(map, work);

        // What was not seen is still the best guess, so it is marked after the fill.
        Evidence.Mark(winners.Shift, problem.Left.Gradient, problem.Right.Gradient, doubts, work);
        HoleReasons.Explain(winners.Shift, winners.Reverse, doubts, problem.Guide.Channels[^1], work);
        BlankAreas.Mark(blanks, RowPairs.Repeat(doubts, holes, work), work);
        Picture reasons = holes.ToPicture(work);
        if (job.Options.KeepHoles)
        {
            HoleReasons.Punch(disparity, holes, work);
        }

        using Plane<byte>? lead = job.Options.WithConfidence ? RowPairs.Repeat(winners.Lead, new(job.Width, job.Height), work) : null;
        return new StereoMaps(disparity)
        {
            Reasons = reasons,
            Costs = Costs(job, winners),
            Confidence = lead is null ? null : Confidence.Of(disparity, reasons, lead, work),
        };
    }

    /// <summary>The least sums as a float picture, if the job asks for them.</summary>
    private static Picture? Costs(StereoJob job, WinnerMaps winners)
    {
        Picture? costs = job.Options.WithCosts ? Picture.AllocateMap(job.Width, job.Height) : null;
        for (int y = 0; costs is not null && y < job.Height; y++)
        {
            Span<float> row = costs.WritableRow<float>(y);
            byte* least = winners.Least.Row(winners.Least.Height == job.Height ? y : y / 2);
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
        using var problem = CensusProblem.Of(job.Left, job.Right, survey, job.Range, pairedRows: true, job.Work);
        using WinnerMaps winners = NewMaps(problem) with { Fitted = !job.Options.Raw };
        if (bottom - top < job.Height)
        {
            winners.Clear();
        }

        (int first, int end) = (Math.Max(0, top - FinishReach) / 2, Halving.Side(Math.Min(job.Height, bottom + FinishReach)));
        SemiGlobalAggregation.Solve(problem, winners, first, end, job.Work.Stage(0.05, 0.9));
        return Finish(job, winners, problem);
    }

    /// <summary>Marks narrow wins, and the blank pixels of a plane that may have twice the rows.</summary>
    private readonly struct Doubts(Plane<byte> lead, byte least, Plane<byte>? blanks, Plane<byte> holes) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            V limit = L.Create(least), ambiguous = L.Create((byte)HoleReason.Ambiguous);
            byte* leads = lead.Row(y), marks = holes.Row(y);
            byte* blank = blanks is null ? null : blanks.Row(blanks.Height == holes.Height ? y : 2 * y);
            for (nint x = 0, width = holes.Width; x < width; x += L.Count<byte>())
            {
                V doubted = L.Or(L.Less<byte>(L.Load(leads + x), limit), blank is null ? default : L.Load(blank + x));
                L.Store(L.Select<byte>(doubted, ambiguous, L.Load(marks + x)), marks + x);
            }
        }
    }
}
