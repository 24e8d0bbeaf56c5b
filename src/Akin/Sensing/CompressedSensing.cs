using Akin.Compute;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.Sensing;

/// <summary>
/// Depth, motion and pictures from a few random projections of each row, after Thirumalai and Frossard, "Correlation Estimation from
/// Compressed Images".
/// </summary>
public static class CompressedSensing
{
    private const int MaxBlock = 64, MaxRadius = 64, MaxIterations = 100_000;

    /// <summary>Measures the luma of a picture.</summary>
    /// <param name="picture">The picture.</param>
    /// <param name="rate">Measurements for each pixel. A row gets rate x width of them, rounded half to even.</param>
    /// <param name="seed">What the operator is made from. Give each picture of a pair its own: then they say more together.</param>
    /// <param name="options">The quantiser.</param>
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
        if (Measurements.Oversize(picture.Width, picture.Height) is { } complaint)
        {
            throw new ArgumentException(complaint);
        }

        picture.RequireFinite("picture");
        return Sensor.Sense(picture, count, seed, options.Bits, Work.Of(options, cancellationToken));
    }

    /// <summary>Finds the disparity of every pixel of the left picture of a rectified pair.</summary>
    /// <exception cref="ArgumentException">The pictures differ in size, or an option is out of range.</exception>
    public static CompressedStereoResult MatchStereo(
        Measurements left, Measurements right, DisparityRange range, CompressedMatchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Match(left, right, GridFor(left, right, range), options ?? new(),
            estimate => new CompressedStereoResult(estimate), cancellationToken);

    /// <summary>Finds the motion of every pixel of the first picture, up to a radius of 1 to 64 pixels along each axis.</summary>
    /// <exception cref="ArgumentException">The pictures differ in size, or an option is out of range.</exception>
    public static CompressedMotionResult MatchMotion(
        Measurements first, Measurements second, int radius, CompressedMatchOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Match(first, second, GridFor(first, second, radius), options ?? new(),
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
        ReconstructPair(left, right, GridFor(left, right, range), stereo: true, Checked(options), cancellationToken);

    /// <summary>Reconstructs two frames together, for motion up to a radius of 1 to 64 pixels along each axis.</summary>
    /// <exception cref="ArgumentException">The pictures differ in size, or an option is out of range.</exception>
    public static ReconstructedPair ReconstructMotion(
        Measurements first, Measurements second, int radius, ReconstructOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ReconstructPair(first, second, GridFor(first, second, radius), stereo: false, Checked(options), cancellationToken);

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
        FieldEstimate estimate =
            FieldEstimator.Estimate(pair, new FieldRequest(grid, options.BlockSize, options.Smoothness), options.Estimator, work);
        using ShiftField field = estimate.Field;
        return result(estimate);
    }

    private static ReconstructedPair ReconstructPair(
        Measurements first, Measurements second, ShiftGrid grid, bool stereo, ReconstructOptions options, CancellationToken cancellation)
    {
        Require(
            options.Tolerance is null || options.Prior != ReconstructionPrior.Dct,
            $"The prior dct needs no tolerance. Leave it out, or choose total variation or wavelets.");
        Work work = Work.Of(options, cancellation);
        Observation[] pair = Observation.Of([first, second], work);
        using Observation firstOwned = pair[0], secondOwned = pair[1];
        using var joint = new JointReconstruction(pair, grid, work);
        joint.Solve(options);
        return new ReconstructedPair(
            pair[0].ToPicture(joint.Pictures[0]),
            pair[1].ToPicture(joint.Pictures[1]),
            stereo ? joint.Field.ToDisparity() : null,
            stereo ? null : joint.Field.ToFlow());
    }

    private static ShiftGrid GridFor(Measurements left, Measurements right, DisparityRange range)
    {
        RequireOneSize(left, right);
        return ShiftGrid.Of(range.CutTo(left.Width));
    }

    private static ShiftGrid GridFor(Measurements first, Measurements second, int radius)
    {
        RequireOneSize(first, second);
        Require(radius is >= 1 and <= MaxRadius, $"The radius must be from 1 to {MaxRadius} pixels, not {radius}.");
        return ShiftGrid.Around(Math.Min(radius, first.Width - 1), Math.Min(radius, first.Height - 1));
    }

    private static void RequireOneSize(Measurements first, Measurements second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        Require(
            (first.Width, first.Height) == (second.Width, second.Height),
            $"The first picture was {first.SizeText} and the second {second.SizeText}. Sense a pair of one size.");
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
