using System.CommandLine;
using Akin.IO;
using Akin.Sensing;

namespace Akin.Cli;

internal static class CompressedCommand
{
    public static Command Create() => new("compressed", "Finds depth, motion and pictures from a few random projections of each row.")
    {
        SenseCommand.Create(),
        CompressedMatchCommand.CreateStereo(),
        CompressedMatchCommand.CreateMotion(),
        ReconstructCommand.Create(),
    };

    public static (Measurements First, Measurements Second) ReadPair(string firstPath, string secondPath)
    {
        Measurements[] pair = ReadViews([firstPath, secondPath]);
        return (pair[0], pair[1]);
    }

    /// <summary>Reads the measurements of some views, and warns if neighbours were taken with one operator.</summary>
    public static Measurements[] ReadViews(string[] paths)
    {
        Measurements[] views = Array.ConvertAll(paths, MeasurementFile.Read);
        if (Array.FindIndex(views, view => (view.Width, view.Height) != (views[0].Width, views[0].Height)) is > 0 and var odd)
        {
            throw new ArgumentException(
                $"'{paths[0]}' measures {views[0].SizeText} pixels and '{paths[odd]}' {views[odd].SizeText}, so their operators cannot be "
                + "joined. Sense pictures of one size.");
        }

        if (views.Zip(views[1..]).FirstOrDefault(pair => Math.Max(pair.First.Rate, pair.Second.Rate) < 1
            && pair.First.SharesOperatorWith(pair.Second)).First is { } shared)
        {
            Terminal.Warn(shared.Matrix is null
                ? $"Two pictures were sensed with seed {shared.Seed}, which draws small shifts to zero. Different seeds do better."
                : "Two pictures share a matrix, which draws small shifts to zero. One for each picture and row does better.");
        }

        return views;
    }
}
