using System.Globalization;
using System.Text.RegularExpressions;

namespace Akin.IO;

/// <summary>File names that hold a frame's number once, as %d or %03d. As in FFmpeg, %% stands for a percent sign.</summary>
internal static partial class FramePattern
{
    public static bool IsIn(string path) => Parts().IsMatch(Path.GetFileName(path));

    /// <summary>The path of one frame.</summary>
    public static string Fill(string pattern, long frame)
    {
        (string before, string format, string after) = Split(pattern);
        return pattern[..^Path.GetFileName(pattern).Length] + before + frame.ToString(format, CultureInfo.InvariantCulture) + after;
    }

    /// <summary>The frame to which a pattern gives the name of this file, whatever the two folders are; or null.</summary>
    public static long? FrameOf(string pattern, string path)
    {
        ((string before, string format, string after), string name) = (Split(pattern), Path.GetFileName(path));
        return name.Length > before.Length + after.Length
            && long.TryParse(name[before.Length..^after.Length], NumberStyles.None, CultureInfo.InvariantCulture, out long frame)
            && FilePaths.Comparer.Equals(name, before + frame.ToString(format, CultureInfo.InvariantCulture) + after)
            ? frame : null;
    }

    private static (string Before, string Format, string After) Split(string pattern)
    {
        GroupCollection parts = Parts().Match(Path.GetFileName(pattern)).Groups;
        return (parts[1].Value.Replace("%%", "%"), $"D{parts[2]}", parts[3].Value.Replace("%%", "%"));
    }

    [GeneratedRegex("^((?:[^%]|%%)*)%([0-9]{0,2})d((?:[^%]|%%)*)$")]
    private static partial Regex Parts();
}
