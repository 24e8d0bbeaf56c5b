using System.Globalization;
using System.Text.RegularExpressions;

namespace Akin.Cli;

/// <summary>File names that hold a frame's number as %d or %03d.</summary>
internal static partial class FramePattern
{
    public static bool IsIn(string path) => Number().IsMatch(Path.GetFileName(path));

    /// <summary>Refuses an output of a video that would be written over for every frame.</summary>
    public static void Require(Flag<string?> output)
    {
        if (output.Value is { } path && !IsIn(path))
        {
            throw new ArgumentException(
                $"For a video, {output.Name} needs a name with the frame's number in it, such as %03d{Path.GetExtension(path)}.");
        }
    }

    public static string Fill(string path, long frame) => path[..^Path.GetFileName(path).Length]
        + Number().Replace(Path.GetFileName(path), match => frame.ToString($"D{match.Groups[1].Value}", CultureInfo.InvariantCulture));

    [GeneratedRegex("%(0[0-9]{1,2})?d")]
    private static partial Regex Number();
}
