using Akin.Costs;

namespace Akin.Cli;

internal static class CostFlag
{
    private static readonly Cost[] PlainCosts =
    [
        Cost.Auto, Cost.Sad, Cost.Ssd, Cost.Zsad, Cost.Zssd, Cost.SsdNorm, Cost.Ncc, Cost.Aff, Cost.Lin, Cost.Shape,
        Cost.BtSad, Cost.BtSsd, Cost.Bt2dSad, Cost.Bt2dSsd, Cost.Census,
    ];

    private static readonly Func<double?, Cost>[] RobustCosts =
    [
        Cost.Huber, Cost.Tukey, Cost.GemanMcClure, Cost.Truncated, Cost.Lorentzian, Cost.Trimmed,
        Cost.Triweight,
    ];

    /// <summary>
    /// The flags --cost, --sigma and --exponent. The value is never null. Help names the dense costs and shape only where they work.
    /// </summary>
    public static Flag<Cost> CostFlags(this JobCommand command, bool dense = true, bool shape = false)
    {
        Cost[] costs = [.. PlainCosts, .. RobustCosts.Select(make => make(null)), Cost.Power(1)];
        string[] names = Array.ConvertAll(costs, cost => cost.Name);
        string offered = string.Join(", ", costs
            .Where(cost => cost.Kind == CostKind.Shape ? shape : dense ? cost.Kind != CostKind.Zsad : !cost.IsDenseOnly)
            .Select(cost => cost.Name));
        Flag<Cost> flag = command.Value(
            "--cost", "NAME", $"How windows are compared: {offered}. Default: auto.", word => costs[Flags.IndexOf(word, names)]);
        Flag<double?> sigma = command.Number("--sigma", "S", "The scale of a robust cost such as tukey, in the samples' own units.");
        Flag<double?> exponent = command.Number("--exponent", "P", "The exponent of the cost power.");
        command.Then(() => flag.Value = Combine(flag.Value ?? Cost.Auto, sigma.Value, exponent.Value));
        return flag;
    }

    private static Cost Combine(Cost cost, double? sigma, double? exponent)
    {
        if (sigma is not null && !cost.TakesSigma)
        {
            throw new ArgumentException($"--sigma has no meaning for the cost {cost.Name}. Add a robust cost, such as --cost tukey.");
        }

        if (exponent is not null != (cost.Kind == CostKind.Power))
        {
            throw new ArgumentException("--cost power and --exponent go together, as in --cost power --exponent 0.5.");
        }

        return exponent is { } power ? Cost.Power(power)
            : cost.TakesSigma ? RobustCosts.First(make => make(null).Kind == cost.Kind)(sigma)
            : cost;
    }
}
