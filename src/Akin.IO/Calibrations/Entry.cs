using System.Globalization;

namespace Akin.IO;

/// <summary>
/// A value of a calibration file in any syntax: a text, a list, or a map. A YAML alias is the same object again, never a copy.
/// </summary>
internal sealed class Entry(string name)
{
    /// <summary>No calibration nests nearly this deep.</summary>
    public const int MaxDepth = 16;

    private const int MaxNumbers = 16;

    /// <summary>The key as the file spells it.</summary>
    public string Name { get; } = Shorten(name);

    /// <summary>The key in lower case, without anything but its letters and digits.</summary>
    public string Key { get; } = Fold(name);

    public string Text { get; set; } = "";

    public List<Entry> Children { get; private init; } = [];

    public static string Fold(string word) => string.Concat(word.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static string Shorten(string text) => text.Length > 80 ? text[..80] + "..." : text;

    public static InvalidDataException TooDeep() => new($"It nests more than {MaxDepth} levels deep, which no calibration does.");

    /// <summary>The same value under another key.</summary>
    public Entry As(string key) => new(key) { Text = Text, Children = Children };

    /// <summary>The child with any of these folded keys. Several must agree.</summary>
    public Entry? Find(params string[] keys)
    {
        Entry? found = null;
        foreach (Entry child in Children)
        {
            if (Array.IndexOf(keys, child.Key) >= 0 && (found ??= child) != child && !found.Says(child))
            {
                string names = found.Key == child.Key ? $"{found.Name} more than once" : $"both {found.Name} and {child.Name}";
                throw new InvalidDataException($"It gives {names}, with different values. Keep one.");
            }
        }

        return found;
    }

    /// <summary>The finite numbers of a text, of a list, of a list of rows, or of a map with rows, cols and data.</summary>
    public double[] Numbers()
    {
        List<double> numbers = [];
        int visits = 0;
        Entry data = Child("data") ?? this;
        if (Base64Matrix.Read(data.Text) is { } packed)
        {
            numbers.AddRange(packed.Length <= MaxNumbers && Array.TrueForAll(packed, double.IsFinite)
                ? packed : throw Wrong("is not a small matrix of finite numbers"));
        }
        else
        {
            Collect(data, 0);
        }

        return Shape is not var (rows, columns) || rows * columns == numbers.Count
            ? [.. numbers]
            : throw Wrong(FormattableString.Invariant($"has {numbers.Count} numbers, but says that it is {rows} x {columns}"));

        void Collect(Entry entry, int depth)
        {
            if (depth > 3 || ++visits > 8 * MaxNumbers)
            {
                throw Wrong("is not a small matrix of numbers");
            }

            foreach (Range word in entry.Text.AsSpan().SplitAny(" \t\r\n;[]"))
            {
                if (entry.Text[word].TrimEnd(',') is { Length: > 0 } text)
                {
                    numbers.Add(numbers.Count < MaxNumbers ? ToNumber(text) : throw Wrong($"has more than {MaxNumbers} numbers"));
                }
            }

            entry.Children.ForEach(child => Collect(child, depth + 1));
        }
    }

    /// <summary>The numbers of a matrix that must have this shape.</summary>
    public double[] Matrix(int rows, int columns)
    {
        double[] numbers = Numbers();
        return numbers.Length == rows * columns && (Shape is not var (stated, across) || stated == rows || stated == 1 || across == 1)
            ? numbers
            : throw Wrong($"must be {rows} x {columns}, not {(Shape is var (a, b) ? $"{a:0} x {b:0}" : $"{numbers.Length} numbers")}");
    }

    public double Number() => Numbers() is [var only] ? only : throw Wrong("must be one number");

    public InvalidDataException Wrong(string fault) => new($"Its {Name} {fault}.");

    private (double Rows, double Columns)? Shape =>
        Child("rows") is { } rows && Child("cols") is { } columns ? (ToNumber(rows.Text), ToNumber(columns.Text)) : null;

    private Entry? Child(string key) => Children.Find(child => child.Key == key);

    private bool Says(Entry other) =>
        (Children.Count + other.Children.Count == 0 && Text == other.Text) || Numbers().SequenceEqual(other.Numbers());

    private double ToNumber(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw Wrong($"holds '{Shorten(word)}', which is not a finite number");
}
