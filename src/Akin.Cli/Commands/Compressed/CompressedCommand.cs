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

    /// <summary>Reads the measurements of a pair, and warns if they were taken with one operator.</summary>
    public static (Measurements First, Measurements Second) ReadPair(string firstPath, string secondPath)
    {
        Measurements first = MeasurementFile.Read(firstPath), second = MeasurementFile.Read(secondPath);
        if ((first.Width, first.Height) != (second.Width, second.Height))
        {
            throw new ArgumentException(
                $"'{firstPath}' measures {first.SizeText} pixels and '{secondPath}' {second.SizeText}. Sense a pair of one size.");
        }

        if (first.Seed == second.Seed && first.Rate < 1 && second.Rate < 1)
        {
            Terminal.Warn(
                $"Both pictures were sensed with seed {first.Seed}, which draws small shifts to zero. Different seeds do better.");
        }

        return (first, second);
    }
}
