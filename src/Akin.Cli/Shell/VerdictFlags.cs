using Akin.Comparing;
using Akin.Imaging;

namespace Akin.Cli;

/// <summary>The flags that decide whether two pictures look the same, for compare and approve.</summary>
internal sealed class VerdictFlags(JobCommand command)
{
    private readonly Flag<double?> tolerance = command.Number(
        "--tolerance", "LEVELS", "The change in levels of 255 that passes, beyond anti-aliasing. 0 demands equal pixels. Default: 3.");

    private readonly Flag<bool> anyRenderer =
        command.Switch("--any-renderer", "Passes the same content as another system or graphics library draws it.");

    private readonly Flag<Box[]> ignore = command.Boxes("--ignore", "A box to leave out. May be repeated.");
    private readonly Flag<string?> mask = command.InputFlag("--mask", "A picture that is white where pixels count.");
    private readonly Flag<bool> ignoreCaret = command.Switch("--ignore-caret", "Passes a text cursor.");
    private readonly Flag<int?> maxPixels = command.Integer("--max-pixels", "N", "The changed pixels that pass. Default: 0.", min: 0);
    private readonly Flag<double?> maxShare = command.Number("--max-share", "SHARE", "The same as a share of the picture, from 0 to 1.");

    private readonly Flag<int?> sizeSlack =
        command.Integer("--size-slack", "N", "The rows or columns that one picture may have more. Default: 0.", min: 0);

    /// <summary>Fills the flags into the options, and checks them all before it reads the mask.</summary>
    public CompareOptions Into(CompareOptions options, Invocation run)
    {
        options = options with
        {
            Tolerance = tolerance.Value ?? options.Tolerance,
            AnyRenderer = anyRenderer.Value,
            Ignore = ignore.Value,
            IgnoreCaret = ignoreCaret.Value,
            MaxPixels = maxPixels.Value,
            MaxShare = maxShare.Value,
            SizeSlack = sizeSlack.Value ?? options.SizeSlack,
            Threads = run.Threads,
        };
        options.Validate();
        return options with { Mask = mask.Value is { } path ? run.ReadPicture(path) : null };
    }
}
