using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>The default method: census costs, four semi-global paths, and a finish that follows the picture's edges.</summary>
internal static unsafe class SemiGlobalMethod
{
    /// <summary>The rows above and below a pixel whose winners its result depends on.</summary>
    public const int FinishReach = Finisher.Reach + WeightedMedian.Radius + Confidence.Radius;

    private const int SpecklePixels = 12;

    public static StereoMaps Match(StereoJob job, PairSurvey survey) => Match(job, survey, 0, job.Height);

    /// <summary>Maps of the whole pair, which are only right from row top to bottom (excluded).</summary>
    public static StereoMaps Match(StereoJob job, PairSurvey survey, int top, int bottom)
    {
        RequireSize(job);
        if (!job.Options.WithRight)
        {
            return MatchLeft(job, survey, top, bottom);
        }

        StereoMaps left = MatchLeft(job with { Work = job.Work.Stage(0, 0.5) }, survey, top, bottom);
        StereoJob mirrored = Mirror.Of(job with { Work = job.Work.Stage(0.5, 1) });
        return left with { Right = Mirror.Of(MatchLeft(mirrored, Mirror.Of(survey), top, bottom).Disparity, job.Work) };
    }

    public static WinnerMaps NewMaps(SemiGlobalProblem problem) => new(
        Finisher.NewMap(problem.Width, problem.Height),
        new Plane<float>(problem.Width, problem.Height),
        new Plane<byte>(problem.Width, problem.Height),
        new Plane<byte>(problem.Width, problem.Height));

    /// <summary>Marks the pixels that fail the left-right check, win by less than a lead, or lie in small patches.</summary>
    public static Plane<byte> MarkHoles(WinnerMaps winners, byte leastLead, int specklePixels, Work work)
    {
        var holes = new Plane<byte>(winners.Shift.Width, winners.Shift.Height, WeightedMedian.Radius);

        LeftRightCheck.Mark(winners.Shift, winners.Reverse, holes, work);
        work.Rows(holes.Width, holes.Height, (top, bottom) => Lanes.Run(new NarrowWins(winners.Lead, leastLead, holes, top, bottom)));
        Speckles.Mark(winners.Shift, holes, specklePixels, work);
        return holes;
    }

    /// <summary>Fills and filters the winners' map, which it overwrites.</summary>
    public static StereoMaps Finish(StereoJob job, WinnerMaps winners, Plane<byte> holes, Guide guide)
    {
        (Plane<float> map, Work work) = (winners.Shift, job.Work);
        BackgroundFill.Apply(map, holes, work);
        WeightedMedian.Apply(map, job.Range, holes, guide, work);
        using Plane<float> median = Finisher.NewMap(job.Width, job.Height);
        MedianFilter.Apply(map, median, work);
        Picture disparity = Terraces.Smooth(median, work);
        Picture reasons = HoleReasons.Explain(median, winners.Reverse, holes, guide.Channels[guide.Channels.Length / 2], work);
        if (job.Options.KeepHoles)
        {
            HoleReasons.Punch(disparity, holes, work);
        }

        return new StereoMaps(disparity)
        {
            Reasons = reasons,
            Confidence = job.Options.WithConfidence ? Confidence.Of(disparity, reasons, winners.Lead, work) : null,
        };
    }

    /// <summary>The least sums as a float picture, if the job asks for them.</summary>
    public static Picture? Costs(StereoJob job, WinnerMaps winners)
    {
        Picture? costs = job.Options.WithCosts ? Picture.Allocate(job.Width, job.Height, PixelLayout.Gray, SampleType.Float32) : null;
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
        if (job.Options.Raw)
        {
            return new StereoMaps(winners.Shift.ToPicture()) { Costs = Costs(job, winners) };
        }

        using Plane<byte> holes = MarkHoles(winners, 2, SpecklePixels, job.Work);
        return Finish(job, winners, holes, problem.Guide) with { Costs = Costs(job, winners) };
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
