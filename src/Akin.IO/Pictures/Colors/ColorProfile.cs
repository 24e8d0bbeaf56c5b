namespace Akin.IO;

/// <summary>What a file says about its colours. It is only parsed when it meets a file that says something else.</summary>
internal sealed class ColorProfile(ReadOnlyMemory<byte> stored, Func<ColorSpace?> parse)
{
    private readonly ReadOnlyMemory<byte> stored = stored;

    public static ColorProfile? OfIcc(ReadOnlyMemory<byte> icc) => icc.IsEmpty ? null : new(icc, () => IccProfile.Parse(icc.Span));

    public static bool AreEqual(ColorProfile? first, ColorProfile? second) =>
        first is null || second is null ? first == second : first.stored.Span.SequenceEqual(second.stored.Span);

    /// <summary>The space, or null if the profile is damaged or of a kind that is not applied.</summary>
    public ColorSpace? Parse()
    {
        try
        {
            return parse();
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
