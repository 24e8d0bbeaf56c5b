using System.Globalization;

namespace Akin.IO;

/// <summary>The words of a Netpbm or PFM file, between white space and comments.</summary>
internal sealed class NetpbmText(Stream stream)
{
    private readonly char[] word = new char[64];
    private int ending;

    /// <summary>Whether the last word was the last of its line.</summary>
    public bool EndedLine => ending is '\n' or '\r';

    /// <summary>The next word. The one character that ends it is consumed too.</summary>
    public ReadOnlySpan<char> Word()
    {
        int length = 0;
        for (ending = FirstOfWord(); ending >= 0 && !IsSpace(ending); ending = Next())
        {
            word[length < word.Length ? length++ : throw Damaged()] = (char)ending;
        }

        return word.AsSpan(0, length);
    }

    public long Integer() =>
        long.TryParse(Word(), NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : throw Damaged();

    public double Real() =>
        double.TryParse(Word(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : throw Damaged();

    /// <summary>One digit of a plain bitmap, where no space need stand between them.</summary>
    public bool Bit() => FirstOfWord() switch { '0' => false, '1' => true, _ => throw Damaged() };

    /// <summary>Moves to the raw samples, and checks that they are all there.</summary>
    public void StartRaster(long bytes)
    {
        // One character ends the header. Windows programs write two, which only the file's length tells from a first sample of 10.
        if (ending == '\r' && stream.Remaining() > bytes && stream.Peek(1) is [(byte)'\n'])
        {
            stream.ReadByte();
        }

        stream.Require(bytes);
    }

    public static InvalidDataException Damaged() => new("It is a damaged Netpbm or PFM file: a number is missing or wrong. Save it again.");

    private static bool IsSpace(int character) => character is ' ' or (>= '\t' and <= '\r');

    private int FirstOfWord()
    {
        int character;
        while (IsSpace(character = Next()))
        {
        }

        return character >= 0 ? character : throw InputFile.CutOff();
    }

    /// <summary>The next character. A comment counts as the line break that ends it.</summary>
    private int Next()
    {
        int character = stream.ReadByte();
        if (character == '#')
        {
            while ((character = stream.ReadByte()) is not ('\n' or '\r' or -1))
            {
            }
        }

        return character;
    }
}
