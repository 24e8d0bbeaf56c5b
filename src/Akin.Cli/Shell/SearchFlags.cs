using System.Globalization;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Cli;

internal static class SearchFlags
{
    /// <summary>The flags --norm, --shrink, --start-level and --approximate-level. The value is null unless one is given.</summary>
    public static Flag<PyramidOptions?> PyramidFlags(this JobCommand command)
    {
        Flag<double?> norm = command.Value<double?>(
            "--norm", "P", "The p of a pyramid search: a whole number, or inf. Default: the least that the cost allows.", word =>
                word.ToUpperInvariant() is "INF" or "INFINITY" ? double.PositiveInfinity
                : int.TryParse(word, CultureInfo.InvariantCulture, out int p) && p > 0 ? p
                : throw new FormatException("a whole number from 1, or inf"));
        Flag<(int Width, int Height)?> shrink =
            command.Size("--shrink", "The factor between the levels of a pyramid search, across and down. Default: 2x2.");
        Flag<int?> start = command.Integer("--start-level", "L", "The level at which a pyramid search starts. 0 is the coarsest.", min: 0);
        Flag<int?> stop = command.Integer(
            "--approximate-level", "L", "Stops a pyramid search at this level. It is then approximate, and may miss the best.", min: 0);
        var flag = new Flag<PyramidOptions?>(norm.Name);
        command.Then(() => flag.Value = norm.IsGiven || shrink.IsGiven || start.IsGiven || stop.IsGiven
            ? new PyramidOptions
            {
                Norm = norm.Value,
                Shrink = shrink.Value is var (across, down) ? new WindowSize(across, down) : default(WindowSize?),
                StartLevel = start.Value,
                ApproximateLevel = stop.Value,
            }
            : null);
        return flag;
    }
}
