using System.Globalization;
using System.Text;
using System.Xml;

namespace Akin.IO;

/// <summary>Writes the JUnit XML that CI servers read: one suite, with a test case for each name.</summary>
internal static class JUnitReport
{
    private const string Suite = "akin.compare";

    public static void Write(Stream stream, ComparisonReport report)
    {
        var settings = new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false), NewLineChars = "\n" };
        using var xml = XmlWriter.Create(stream, settings);
        foreach (string element in (string[])["testsuites", "testsuite"])
        {
            xml.WriteStartElement(element);
            xml.WriteAttributeString("name", Suite);
            Count("tests", _ => true);
            Count("failures", file => file.Outcome is not (FileOutcome.Same or FileOutcome.Error));
            Count("errors", file => file.Outcome == FileOutcome.Error);
        }

        foreach (ComparedFile file in report.Files)
        {
            xml.WriteStartElement("testcase");
            xml.WriteAttributeString("name", Legal(file.Name));
            xml.WriteAttributeString("classname", Suite);
            if (file.Outcome != FileOutcome.Same)
            {
                xml.WriteStartElement(file.Outcome == FileOutcome.Error ? "error" : "failure");
                xml.WriteAttributeString("type", file.OutcomeName);
                xml.WriteAttributeString("message", Legal(file.Explanation.Split('\n')[0]));
                xml.WriteString(Legal(string.Join('\n', [file.Explanation, .. file.Result?.Warnings ?? []])));
                xml.WriteEndElement();
            }

            xml.WriteEndElement();
        }

        xml.WriteEndDocument();

        void Count(string name, Func<ComparedFile, bool> counts) =>
            xml.WriteAttributeString(name, report.Files.Count(counts).ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>XML cannot hold most control characters, not even as references.</summary>
    private static string Legal(string text) => string.Concat(
        text.EnumerateRunes().Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune));
}
