using System.Numerics;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>A cost made ready for one pair of pictures: its kernel, in the narrowest lanes that hold every window's sum exactly.</summary>
internal abstract class WindowCost
{
    /// <summary>With a steeper power, the small differences would vanish beside the large ones in a sum of 53 bits.</summary>
    public const double MaxExponent = 5;

    // Keeps sums clear of the penalty for outside when they are converted to floats.
    private const double MaxInt32Sum = 1 << 30;

    /// <summary>How the numbers in the lanes relate to the cost.</summary>
    public required CostScale Scale { get; init; }

    /// <summary>The full scale sets the default sigmas.</summary>
    public static WindowCost Of(Cost cost, SampleRange range, WindowSize window, int channels, double fullScale, PixelOffset[] offsets)
    {
        double samples = (double)window.Area * channels;
        var scale = new CostScale(range, samples, range.Span);
        CostScale squared = scale with { GreatestTerm = range.Span * range.Span, IsQuadratic = true };
        CostScale bits = scale with { Range = new SampleRange(0, 1, 1) };
        return cost.Kind switch
        {
            CostKind.Auto when ByteMatcher.Takes(window, offsets) =>
                new ByteMatcher { Scale = bits with { GreatestTerm = CensusAndGradients.Greatest } },
            CostKind.Auto => Narrowest<CensusAndGradients>(bits with { GreatestTerm = CensusAndGradients.Greatest }),
            CostKind.Census => Narrowest<Hamming>(bits with { GreatestTerm = 24 }),
            CostKind.Sad => Narrowest<AbsoluteDifference>(scale),
            CostKind.Ssd => Narrowest<Squared<AbsoluteDifference>>(squared),
            CostKind.BtSad or CostKind.Bt2dSad => Narrowest<BirchfieldTomasi>(scale),
            CostKind.BtSsd or CostKind.Bt2dSsd => Narrowest<Squared<BirchfieldTomasi>>(squared),
            CostKind.Zssd => OfMoments<WindowDistance>(squared, removesMean: true, 1 / samples),
            CostKind.SsdNorm => OfMoments<WindowAngle>(squared, removesMean: false, 2),
            CostKind.Ncc => OfMoments<WindowAngle>(squared, removesMean: true, 1),
            CostKind.Aff => OfMoments<WindowResidual>(squared, removesMean: true, 1 / (samples * samples)),
            CostKind.Lin => OfMoments<WindowResidual>(squared, removesMean: false, 1),
            _ => OfLoss(new Loss(cost, fullScale), scale),
        };
    }

    /// <summary>The widest tile that suits the kernel.</summary>
    public abstract long TileWidth(int offsets, WindowSize window);

    /// <summary>Runs Algorithm 3 over all tiles.</summary>
    public abstract void Aggregate(AggregationJob job, Work work);

    /// <summary>Matches the tiles side by side, and then writes the second picture's winners, which they share.</summary>
    private protected static void EachTile<T>(AggregationJob job, Work work, Action<Tile, ReverseWinners<T>?> match)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        using ReverseWinners<T>? reverse = job.Reverse is null ? null : new(job.Bounds.Width, job.Bounds.Height);
        int done = 0;
        work.For(job.Tiles.Length, i =>
        {
            match(job.Tiles[i], reverse);
            work.Report((double)Interlocked.Increment(ref done) / job.Tiles.Length);
        });
        reverse?.Write(job.Reverse!, work);
    }

    private static WindowCost Narrowest<TDistance>(CostScale scale, TDistance distance = default)
        where TDistance : struct, IPixelDistance
    {
        double unit = scale.TermUnit, greatest = unit > 0 ? scale.GreatestTerm / unit * scale.Samples : double.PositiveInfinity;
        CostScale whole = scale with { Factor = unit };
        return greatest < ushort.MaxValue && scale.Range.Span <= short.MaxValue * scale.Range.Unit
            ? new RowMatcher<ushort, TDistance, PlainSum>(distance) { Scale = whole }
            : greatest <= MaxInt32Sum ? new RowMatcher<int, TDistance, PlainSum>(distance) { Scale = whole }
            : new RowMatcher<double, TDistance, PlainSum>(distance) { Scale = scale };
    }

    private static RowMatcher<double, Product, TForm> OfMoments<TForm>(CostScale scale, bool removesMean, double factor)
        where TForm : struct, IWindowForm => new(default)
        {
            Scale = scale with
            {
                GreatestTerm = scale.Range.Peak * scale.Range.Peak,
                HasMoments = true,
                RemovesMean = removesMean,
                Factor = factor,
            },
        };

    private static WindowCost OfLoss(Loss loss, CostScale scale)
    {
        (double span, double unit) = (scale.Range.Span, scale.Range.Unit);
        scale = scale with { GreatestTerm = loss[loss.IsMonotone ? span : Math.Min(span, loss.Parameter)] };
        if (!double.IsFinite(scale.GreatestTerm * scale.Samples * 8))
        {
            throw new ArgumentException(FormattableString.Invariant($"The loss of a difference of {span} is too large to sum."));
        }

        double cap = scale.GreatestTerm / unit;
        if (loss.Kind == CostKind.Truncated && double.IsInteger(cap) && cap * scale.Samples <= MaxInt32Sum)
        {
            return Narrowest(scale, new CappedDifference((int)cap));
        }

        scale = scale with { IsQuadratic = loss.Kind != CostKind.Truncated && (loss.Kind != CostKind.Power || loss.Parameter > 1.5) };
        double s = loss.Parameter;
        return loss.Kind switch
        {
            CostKind.Truncated => Formula(new TruncatedFormula<double>(s)),
            CostKind.Huber => Formula(new HuberFormula<double>(s)),
            CostKind.Tukey => Formula(new TukeyFormula<double>(s, 1 / (s * s))),
            CostKind.GemanMcClure => Formula(new GemanMcClureFormula<double>(s * s)),
            CostKind.Trimmed => Formula(new TrimmedFormula<double>(s)),
            CostKind.Triweight => Formula(new TriweightFormula<double>(s, 3 * s)),
            _ when unit > 0 => new RowMatcher<double, TabulatedLoss, PlainSum>(new TabulatedLoss(loss, scale.Range)) { Scale = scale },
            _ => new RowMatcher<double, ScalarLoss, PlainSum>(new ScalarLoss(loss)) { Scale = scale },
        };

        WindowCost Formula<TLoss>(TLoss formula)
            where TLoss : struct, ILossLanes => new RowMatcher<double, FormulaLoss<TLoss>, PlainSum>(new(formula)) { Scale = scale };
    }
}
