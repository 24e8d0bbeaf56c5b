using System.Globalization;

namespace Akin.Costs;

/// <summary>
/// How two windows are compared: a plain sum over their pixels and channels, in the samples' own units. Lower is better.
/// In the formulas, u and v are the two windows and r is the absolute difference of one sample.
/// </summary>
/// <remarks>A sigma is in the samples' own units too. Left out, it is a default that follows the pictures' bit depth.</remarks>
public sealed record Cost
{
    private Cost(CostKind kind, string name) => (Kind, Name) = (kind, name);

    /// <summary>Whatever serves the job best.</summary>
    public static Cost Auto { get; } = new(CostKind.Auto, "auto");

    /// <summary>The sum of r.</summary>
    public static Cost Sad { get; } = new(CostKind.Sad, "sad");

    /// <summary>The sum of r².</summary>
    public static Cost Ssd { get; } = new(CostKind.Ssd, "ssd");

    /// <summary><see cref="Ssd"/> after each window's mean is removed. It ignores added brightness.</summary>
    public static Cost Zssd { get; } = new(CostKind.Zssd, "zssd");

    /// <summary><see cref="Sad"/> after each window's mean is removed. It ignores added brightness. Not for dense matching.</summary>
    public static Cost Zsad { get; } = new(CostKind.Zsad, "zsad");

    /// <summary><see cref="Ssd"/> after each window is scaled to length 1; 2 if either is all zero. It ignores gain.</summary>
    public static Cost SsdNorm { get; } = new(CostKind.SsdNorm, "ssdnorm");

    /// <summary>1 - correlation; 1 if either window is flat. It ignores brightness and contrast.</summary>
    public static Cost Ncc { get; } = new(CostKind.Ncc, "ncc");

    /// <summary>max(var u, var v) min(1, 1 - corr |corr|): like <see cref="Ncc"/>, but flat windows match each other.</summary>
    public static Cost Aff { get; } = new(CostKind.Aff, "aff");

    /// <summary>max(|u|², |v|²) (1 - cos²): what is left when one window is scaled to fit the other.</summary>
    public static Cost Lin { get; } = new(CostKind.Lin, "lin");

    /// <summary>The sum of Birchfield-Tomasi distances, which forgive half a pixel of horizontal shift. For dense matching.</summary>
    public static Cost BtSad { get; } = new(CostKind.BtSad, "btsad");

    /// <summary><see cref="BtSad"/> with each distance squared.</summary>
    public static Cost BtSsd { get; } = new(CostKind.BtSsd, "btssd");

    /// <summary><see cref="BtSad"/> that forgives half a pixel in any direction.</summary>
    public static Cost Bt2dSad { get; } = new(CostKind.Bt2dSad, "bt2dsad");

    /// <summary><see cref="Bt2dSad"/> with each distance squared.</summary>
    public static Cost Bt2dSsd { get; } = new(CostKind.Bt2dSsd, "bt2dssd");

    /// <summary>How many neighbours of each pixel are darker than it in one picture but not in the other. For dense matching.</summary>
    public static Cost Census { get; } = new(CostKind.Census, "census");

    /// <summary>
    /// 1 - the share of the template's outline that the scene shows as edges of the same direction. Brightness, contrast and reversed
    /// contrast do not count. Only for locating.
    /// </summary>
    public static Cost Shape { get; } = new(CostKind.Shape, "shape");

    /// <summary>The name that the command line uses, such as <c>ncc</c>.</summary>
    public string Name { get; }

    internal CostKind Kind { get; }

    /// <summary>The sigma or the exponent, if one was given.</summary>
    internal double? Parameter { get; private init; }

    internal Func<double, double>? CustomLoss { get; private init; }

    internal double CustomFeasibleP { get; private init; }

    internal bool IsLoss => Kind is >= CostKind.Sad and <= CostKind.Custom;

    internal bool TakesSigma => Kind is >= CostKind.Huber and <= CostKind.Triweight;

    internal bool IsMoment => Kind is >= CostKind.Zssd and <= CostKind.Lin;

    internal bool IsDenseOnly => Kind is >= CostKind.BtSad and <= CostKind.Census;

    /// <summary>The sum of r to a power above 0 and at most 16.</summary>
    public static Cost Power(double exponent) => Positive(exponent, nameof(exponent)) <= 16
        ? new(CostKind.Power, "power") { Parameter = exponent }
        : throw new ArgumentException(FormattableString.Invariant($"The exponent must be at most 16, not {exponent}."));

    /// <summary>r² / 2 up to sigma, and sigma (r - sigma / 2) beyond.</summary>
    public static Cost Huber(double? sigma = null) => Robust(CostKind.Huber, "huber", sigma);

    /// <summary>sigma² / 6 (1 - (1 - (r / sigma)²)³) up to sigma, and constant beyond. The usual choice for covered targets.</summary>
    public static Cost Tukey(double? sigma = null) => Robust(CostKind.Tukey, "tukey", sigma);

    /// <summary>r² / (r² + sigma²).</summary>
    public static Cost GemanMcClure(double? sigma = null) => Robust(CostKind.GemanMcClure, "geman-mcclure", sigma);

    /// <summary>min(r, sigma).</summary>
    public static Cost Truncated(double? sigma = null) => Robust(CostKind.Truncated, "truncated", sigma);

    /// <summary>log(1 + (r / sigma)² / 2).</summary>
    public static Cost Lorentzian(double? sigma = null) => Robust(CostKind.Lorentzian, "lorentzian", sigma);

    /// <summary>min(r, sigma)² / 2.</summary>
    public static Cost Trimmed(double? sigma = null) => Robust(CostKind.Trimmed, "trimmed", sigma);

    /// <summary>min(r, sigma)² up to 3 sigma, and 0 beyond. It falls again, so no search can prune it.</summary>
    public static Cost Triweight(double? sigma = null) => Robust(CostKind.Triweight, "triweight", sigma);

    /// <summary>The sum of a loss of your own.</summary>
    /// <param name="loss">A finite, thread-safe function of r that is 0 at 0 and never falls. Exact searches rely on that.</param>
    /// <param name="feasibleP">
    /// The least p, a whole number or infinity, for which loss(a) + loss(b) is at least loss((a^p + b^p)^(1/p)).
    /// Infinity is right for every loss, but prunes least.
    /// </param>
    public static Cost Custom(Func<double, double> loss, double feasibleP = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(loss);
        if (!(feasibleP >= 1 && feasibleP == Math.Floor(feasibleP)))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The feasible p is a whole number from 1 or infinity, not {feasibleP}."));
        }

        return loss(0) == 0
            ? new(CostKind.Custom, "custom") { CustomLoss = Checked, CustomFeasibleP = feasibleP }
            : throw new ArgumentException("The loss must be 0 for a difference of 0.");

        // NaN loses every comparison, so a search would go on and return any place at all.
        double Checked(double difference) => loss(difference) is var value && !double.IsNaN(value) ? value : throw new ArgumentException(
            FormattableString.Invariant($"The custom loss is NaN for a difference of {difference}. It must be a number for all from 0 up."));
    }

    /// <summary>The name, with the sigma or exponent if one was given.</summary>
    public override string ToString() => Parameter is { } value ? $"{Name}({value.ToString(CultureInfo.InvariantCulture)})" : Name;

    /// <summary>For the jobs that sum a cost over windows.</summary>
    internal static void RequireWindowSum(Cost cost, bool dense = true)
    {
        ArgumentNullException.ThrowIfNull(cost);
        if (cost.Kind == CostKind.Shape)
        {
            throw new ArgumentException("The cost shape is for locating a template. Here, choose a cost such as sad or ncc.");
        }

        if (dense && cost.Kind == CostKind.Zsad)
        {
            throw new ArgumentException(
                "The cost zsad has no rolling sum, so it is not for dense matching. Choose zssd, or sad with the prefilter mean.");
        }
    }

    private static Cost Robust(CostKind kind, string name, double? sigma) =>
        new(kind, name) { Parameter = sigma is { } value ? Positive(value, nameof(sigma)) : null };

    // Within these limits the square of a parameter, and of a ratio to it, stays a finite float above zero.
    private static double Positive(double value, string name) => value is >= 1e-12 and <= 1e12
        ? value
        : throw new ArgumentException(
            FormattableString.Invariant($"The {name} must be a positive number from 1e-12 to 1e12, not {value}."));
}
