using System.IO.Compression;
using System.Text;
using System.Xml;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Akin.IO;

/// <summary>Reads key=value lines, XML, JSON or YAML, told apart by content. KITTI's text is YAML as it stands.</summary>
internal static class CalibrationSyntax
{
    /// <summary>OpenCV's tools may save every corner of every view beside the matrices.</summary>
    public const int MaxBytes = 4 << 20;

    public static Entry Parse(Stream stream)
    {
        string text = Decode(stream).ReplaceLineEndings("\n").Trim().Trim('\uFEFF', '\x1A', '\0');
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InvalidDataException("It is not text. Save the calibration as YAML, XML or JSON, as OpenCV's FileStorage does.");
        }

        string[] lines = [.. text.Split('\n').Select(line => line.TrimStart('\uFEFF'))];
        return text.StartsWith('<') ? FromXml(text)
            : text.StartsWith('{') || text.StartsWith('/') ? FromYaml(WithoutComments(text), "JSON")
            : Array.Exists(lines, IsAssignment) ? FromAssignments(lines)
            : FromYaml(string.Join('\n', lines.Select(Mend)), "YAML");
    }

    private static string Decode(Stream stream)
    {
        stream = stream.Peek(2) is [0x1F, 0x8B] ? Inflate(stream) : stream;
        if (stream.Remaining() > MaxBytes)
        {
            throw new InvalidDataException($"It is too long for a calibration, which may have {MaxBytes >> 20} MB.");
        }

        // Without a byte order mark, UTF-16 shows in the zero beside each letter.
        Encoding guess =
            stream.Peek(2) switch { [0, not 0] => Encoding.BigEndianUnicode, [not 0, 0] => Encoding.Unicode, _ => Encoding.UTF8 };
        using var reader = new StreamReader(stream, guess, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
        return reader.ReadToEnd();
    }

    /// <summary>OpenCV compresses a file whose name ends in .gz. This stops just past the limit.</summary>
    private static MemoryStream Inflate(Stream stream)
    {
        using var packed = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(MaxBytes + 1);
        return new MemoryStream(bytes, 0, packed.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
    }

    private static bool IsAssignment(string line) =>
        line.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, _] && key.All(char.IsLetterOrDigit);

    private static Entry FromAssignments(string[] lines)
    {
        var root = new Entry("");
        root.Children.AddRange(lines.Select(line => line.Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(parts => parts.Length == 2).Select(parts => new Entry(parts[0]) { Text = parts[1] }));
        return root;
    }

    /// <summary>OpenCV's first line, %YAML:1.0, is not YAML. Nor are tabs, or a key that its value follows without a space.</summary>
    private static string Mend(string line)
    {
        int colon = line.IndexOf(':', StringComparison.Ordinal);
        bool isKey = colon > 0 && line[..colon].Trim().All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.');
        return line.StartsWith('%') ? "" : (isKey ? line.Insert(colon + 1, " ") : line).Replace("\t", "    ", StringComparison.Ordinal);
    }

    /// <summary>Without its comments, OpenCV's JSON is YAML, also where it has numbers such as 1. and .Nan that JSON forbids.</summary>
    private static string WithoutComments(string json)
    {
        var kept = new StringBuilder();
        bool quoted = false;
        for (int i = 0; i < json.Length; i++)
        {
            if (!quoted && json.AsSpan(i) is ['/', '/' or '*', ..])
            {
                int end = json.IndexOf(json[i + 1] == '/' ? "\n" : "*/", i + 2, StringComparison.Ordinal);
                i = end < 0 ? json.Length : json[i + 1] == '/' ? end - 1 : end + 1;
                continue;
            }

            kept.Append(json[i] == '\t' ? ' ' : json[i]);
            quoted ^= json[i] == '"';
            if (quoted && json[i] == '\\' && i + 1 < json.Length)
            {
                kept.Append(json[++i]);
            }
        }

        return kept.ToString();
    }

    private static Entry FromYaml(string text, string syntax)
    {
        var parser = new Parser(new StringReader(text));
        var anchors = new Dictionary<AnchorName, Entry>();
        var root = new Entry("");
        try
        {
            // A file that OpenCV appended to has several documents.
            for (parser.Consume<StreamStart>(); parser.TryConsume<DocumentStart>(out _); parser.Consume<DocumentEnd>())
            {
                root.Children.AddRange(Node("", 0).Children);
            }

            return root;
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException or OverflowException)
        {
            long line = (error as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1;
            throw new InvalidDataException($"It is not a calibration, or its {syntax} is broken at line {line} or soon after.", error);
        }

        Entry Node(string name, int depth)
        {
            if (parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
            {
                return anchors.TryGetValue(alias.Value, out Entry? known)
                    ? known.As(name)
                    : throw new InvalidDataException($"Its alias *{Entry.Shorten(alias.Value.Value)} has no finished anchor before it.");
            }

            NodeEvent start = depth <= Entry.MaxDepth ? parser.Consume<NodeEvent>() : throw Entry.TooDeep();
            var entry = new Entry(name) { Text = (start as Scalar)?.Value ?? "" };
            while (start is not Scalar && !parser.TryConsume<MappingEnd>(out _) && !parser.TryConsume<SequenceEnd>(out _))
            {
                entry.Children.Add(Node(start is MappingStart ? Entry.Shorten(Node("", depth + 1).Text) : "", depth + 1));
            }

            if (!start.Anchor.IsEmpty)
            {
                anchors[start.Anchor] = entry;
            }

            return entry;
        }
    }

    private static Entry FromXml(string text)
    {
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };

        // The text is decoded already, and the declaration would only forbid a comment before it.
        int declaration = text.IndexOf("<?xml ", StringComparison.OrdinalIgnoreCase);
        text = declaration < 0 ? text : text.Insert(declaration + 2, "no-");
        try
        {
            using var reader = XmlReader.Create(new StringReader(text), settings);
            reader.MoveToContent();
            return Element(reader, 0);
        }
        catch (XmlException error)
        {
            throw new InvalidDataException(
                text.Contains("<!DOCTYPE", StringComparison.Ordinal)
                    ? "Its XML has a DOCTYPE, which is never read because of the entities that it may hold. Remove it."
                    : $"Its XML is broken at line {error.LineNumber}.",
                error);
        }

        static Entry Element(XmlReader reader, int depth)
        {
            Entry entry = depth <= Entry.MaxDepth ? new Entry(reader.Name) : throw Entry.TooDeep();
            var words = new StringBuilder();
            for (bool open = !reader.IsEmptyElement; open && reader.Read() && reader.NodeType != XmlNodeType.EndElement;)
            {
                if (reader.NodeType == XmlNodeType.Element)
                {
                    entry.Children.Add(Element(reader, depth + 1));
                }
                else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                {
                    words.Append(reader.Value).Append(' ');
                }
            }

            entry.Text = words.ToString().Trim().Trim('"');
            return entry;
        }
    }
}
