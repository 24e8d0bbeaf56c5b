using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;
using Akin.Stereo;

namespace Akin.Sensing;

/// <summary>
/// Depth, motion and pictures from a few random projections of each row, after Thirumalai and Frossard, "Correlation Estimation from
/// Compressed Images".
/// </summary>
public static class CompressedSensing
{
    private const int MaxBlock = 64, MaxRadius = 64, MaxIterations = 100_000, MaxViews = 64;

    /// <summary>Measures the luma of a picture.</summary>
    /// <param name="picture">The picture.</param>
    /// <param name="rate">Measurements for each pixel. A row gets rate x width of them, rounded half to even.</param>
    /// <param name="seed">What the operator is made from. Give each picture of a pair its own: then they say more together.</param>
    /// <param name="options">The operator and the quantiser.</param>
    /// <param name="cancellationToken">Stops the job.</param>
    /// <exception cref="ArgumentException">The rate or the bits are out of range, or the picture is too large or holds NaN.</exception>
    public static Measurements Sense(
        Picture picture, double rate, ulong seed, SenseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(picture);
        options ??= new SenseOptions();
        Require(rate is > 0 and <= 1, $"The rate must be above 0 and at most 1, not {rate}. Give 0.2 for 20%.");
        int count = (int)Math.Round(rate * picture.Width);
        Require(
            count > 0, $"The rate {rate} gives no measurement for a row of {picture.Width} pixels. Give {1.0 / picture.Width:G3} or more.");
        Require(
            options.Bits is null or (>= 1 and <= Quantizer.MaxBits),
            $"The bits must be from 1 to {Quantizer.MaxBits}, not {options.Bits}.");
        Require(
            options.Operator is SensingOperator.Hartley or SensingOperator.Fourier,
            $"A seed makes the operator Hartley or Fourier, not {options.Operator}. Measurements.FromMatrix takes a matrix.");
        if (Measurements.Oversize(picture.Width, picture.Height) is { } complaint)
        {
            throw new ArgumentException(complaint);
        }

        picture.RequireFinite("picture");
        return Sensor.Sense(picture, count, seed, options, Work.Of(options, cancellationToken));
    }

    /// <summary>Finds the disparity of every pixel of the left picture of a rectified pair.</summary>
    /// <exception cref="ArgumentException">The pictures differ in size, or an option is out of range.</exception>
    public static CompressedStereoResult MatchStereo(
        Measurements left, Measurements right, DisparityRange range, CompressedMatchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Match(left, right, GridFor([left, right], range), options ?? new(),
            estimate => new CompressedStereoResult(estimate), cancellationToken);

    /// <summary>Finds the motion of every pixel of the first picture, up to a radius of 1 to 64 pixels along each axis.</summary>
    /// <exception cref="ArgumentException">The pictures differ in size, or an option is out of range.</exception>
    public static CompressedMotionResult MatchMotion(
        Measurements first, Measurements second, int radius, CompressedMatchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Match(first, second, GridFor([first, second], radius), options ?? new(),
            estimate => new CompressedMotionResult(estimate), cancellationToken);

    /// <summary>Reconstructs one picture. It is grey, with the sample type that was sensed.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static Picture Reconstruct(
        Measurements measurements, ReconstructOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(measurements);
        options = Checked(options);
        Require(options.Tolerance is null, $"A tolerance ties two pictures together. Leave it out for one picture.");
        Work work = Work.Of(options, cancellationToken);
        using Observation observation = Observation.Of([measurements], work)[0];
        using var planes = new FloatPlanes(measurements.Width, measurements.Height);
        Plane<float> picture = planes.New();
        SingleReconstruction.Solve(observation, options.Prior, options.Iterations, picture, work);
        return observation.ToPicture(picture);
    }

    /// <summary>Reconstructs a rectified pair together, which is better than each picture alone.</summary>
    /// <exception cref="ArgumentException">The pictures differ in size, or an option is out of range.</exception>
    public static ReconstructedPair ReconstructStereo(
        Measurements left, Measurements right, DisparityRange range, ReconstructOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Join([left, right], GridFor([left, right], range), null, options, StereoPair, cancellationToken);

    /// <summary>Reconstructs two frames together, for motion up to a radius of 1 to 64 pixels along each axis.</summary>
    /// <exception cref="ArgumentException">The pictures differ in size, or an option is out of range.</exception>
    public static ReconstructedPair ReconstructMotion(
        Measurements first, Measurements second, int radius, ReconstructOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Join([first, second], GridFor([first, second], radius), null, options, MotionPair, cancellationToken);

    /// <summary>Reconstructs a rectified pair together, tied by given disparities of the left picture, with NaN where unknown.</summary>
    /// <exception cref="ArgumentException">The sizes differ, the map is not of grey floats, or an option is out of range.</exception>
    public static ReconstructedPair ReconstructWithDisparity(
        Measurements left, Measurements right, Picture disparity, ReconstructOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(disparity);
        Require(disparity is { Layout: PixelLayout.Gray, SampleType: SampleType.Float32 }, $"Disparities must be a grey float picture.");
        GivenField given = Checked(new GivenField(disparity, null), [left, right]);
        return Join([left, right], default, given, options, StereoPair, cancellationToken);
    }

    /// <summary>Reconstructs two frames together, tied by a given flow from the first to the second, with NaN where unknown.</summary>
    /// <exception cref="ArgumentException">The sizes differ, or an option is out of range.</exception>
    public static ReconstructedPair ReconstructWithFlow(
        Measurements first, Measurements second, FlowField flow, ReconstructOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(flow);
        GivenField given = Checked(new GivenField(flow.Dx, flow.Dy), [first, second]);
        return Join([first, second], default, given, options, MotionPair, cancellationToken);
    }

    /// <summary>Reconstructs 2 to 64 rectified views together, from left to right. The range holds between neighbours.</summary>
    /// <exception cref="ArgumentException">The views are too few, too many or differ in size, or an option is out of range.</exception>
    public static IReadOnlyList<Picture> ReconstructViews(
        IReadOnlyList<Measurements> views, DisparityRange range, ReconstructOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Join(views, GridFor(views, range), null, options, (pictures, _) => pictures, cancellationToken);

    /// <summary>Reconstructs 2 to 64 frames together, for motion up to a radius of 1 to 64 pixels from each to the next.</summary>
    /// <exception cref="ArgumentException">The frames are too few, too many or differ in size, or an option is out of range.</exception>
    public static IReadOnlyList<Picture> ReconstructFrames(
        IReadOnlyList<Measurements> frames, int radius, ReconstructOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Join(frames, GridFor(frames, radius), null, options, (pictures, _) => pictures, cancellationToken);

    private static T Match<T>(
        Measurements first, Measurements second, ShiftGrid grid, CompressedMatchOptions options, Func<FieldEstimate, T> result,
        CancellationToken cancellation)
    {
        Require(options.BlockSize is >= 1 and <= MaxBlock, $"The block size must be from 1 to {MaxBlock}, not {options.BlockSize}.");
        Require(
            options.Smoothness is null or (>= 0 and < double.PositiveInfinity),
            $"The smoothness must be 0 or more, not {options.Smoothness}.");
        Work work = Work.Of(options, cancellation);
        Observation[] pair = Observation.Of([first, second], work);
        using Observation firstOwned = pair[0], secondOwned = pair[1];
        var request = new FieldRequest(grid, options.BlockSize, options.Smoothness) { Intervals = options.WithIntervals };
        FieldEstimate estimate = FieldEstimator.Estimate(pair, request, options.Estimator, work);
        using ShiftField field = estimate.Field;
        return result(estimate);
    }

    private static T Join<T>(
        IReadOnlyList<Measurements> views, ShiftGrid grid, GivenField? given, ReconstructOptions? options,
        Func<Picture[], ShiftField, T> result, CancellationToken cancellation)
    {
        options = Checked(options);
        Require(
            options.Tolerance is null || options.Prior != ReconstructionPrior.Dct,
            $"The prior dct needs no tolerance. Leave it out, or choose total variation or wavelets.");
        Work work = Work.Of(options, cancellation);
        Observation[] all = Observation.Of([.. views], work);
        try
        {
            using var joint = new JointReconstruction(all, grid, given, work);
            joint.Solve(options);
            return result([.. all.Zip(joint.Pictures, (view, picture) => view.ToPicture(picture))], joint.Field);
        }
        finally
        {
            Array.ForEach(all, view => view.Dispose());
        }
    }

    private static ReconstructedPair StereoPair(Picture[] pair, ShiftField field) => new(pair[0], pair[1], field.ToDisparity(), null);

    private static ReconstructedPair MotionPair(Picture[] pair, ShiftField field) => new(pair[0], pair[1], null, field.ToFlow());

    private static ShiftGrid GridFor(IReadOnlyList<Measurements> views, DisparityRange range)
    {
        RequireJoinable(views);
        return ShiftGrid.Of(range.CutTo(views[0].Width));
    }

    private static ShiftGrid GridFor(IReadOnlyList<Measurements> views, int radius)
    {
        RequireJoinable(views);
        Require(radius is >= 1 and <= MaxRadius, $"The radius must be from 1 to {MaxRadius} pixels, not {radius}.");
        return ShiftGrid.Around(Math.Min(radius, views[0].Width - 1), Math.Min(radius, views[0].Height - 1));
    }

    /// <summary>Views meet as pictures, so their operators may differ in all but the size that they measure.</summary>
    private static void RequireJoinable(IReadOnlyList<Measurements> views)
    {
        ArgumentNullException.ThrowIfNull(views);
        Require(views.Count is >= 2 and <= MaxViews, $"From 2 to {MaxViews} pictures can be joined, not {views.Count}.");
        foreach (Measurements view in views)
        {
            ArgumentNullException.ThrowIfNull(view, nameof(views));
            Require(
                (view.Width, view.Height) == (views[0].Width, views[0].Height),
                $"The first picture was {views[0].SizeText} and another {view.SizeText}. Sense pictures of one size.");
        }

        Require(
            (long)views.Count * views[0].Width * views[0].Height <= 2L * Measurements.MaxPixels,
            $"Joined pictures have at most {2L * Measurements.MaxPixels} pixels in all. Join fewer of them at a time.");
    }

    private static GivenField Checked(GivenField field, Measurements[] pair)
    {
        RequireJoinable(pair);
        Require(
            (field.Across.Width, field.Across.Height) == (pair[0].Width, pair[0].Height),
            $"The given field is {field.Across.SizeText}, but the pictures were {pair[0].SizeText}. Give a value for each pixel.");
        return field;
    }

    private static ReconstructOptions Checked(ReconstructOptions? options)
    {
        options ??= new ReconstructOptions();
        Require(
            options.Iterations is null or (>= 1 and <= MaxIterations),
            $"The iterations must be from 1 to {MaxIterations}, not {options.Iterations}.");
        Require(
            options.Tolerance is null or (>= 0 and < double.PositiveInfinity),
            $"The tolerance must be 0 or more, not {options.Tolerance}.");
        return options;
    }

    private static void Require(bool holds, FormattableString complaint)
    {
        if (!holds)
        {
            throw new ArgumentException(FormattableString.Invariant(complaint));
        }
    }
}
