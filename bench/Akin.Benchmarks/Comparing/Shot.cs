using System.Diagnostics;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Benchmarks.Comparing;

/// <summary>A screenshot of corpus.html from Chromium. The font settings need fontconfig.</summary>
internal sealed record Shot(Picture Page, double Scale)
{
    public const int Looks = 12;

    // The columns of corpus.html.
    public static readonly string[] Variants =
    [
        "", "a quarter pixel right", "a quarter pixel right and down", "own compositing layer", "icon without anti-aliasing",
        "one look-alike digit", "one letter", "point to comma", "full stop removed", "3 x 3 dot", "faint panel", "hue at equal luma",
        "opacity 0.85", "text colour", "bold", "underline", "button moved 2 pixels", "tick removed",
        "text faded", "text tinted", "border colour", "divider colour", "corner radius",
    ];

    private const int CardWidth = 240, CardHeight = 100;

    /// <summary>The folder keeps the screenshot between runs.</summary>
    public static Shot Take(string folder, string set, double scale, string subpixels, string hinting)
    {
        string path = Path.Join(folder, $"{set}-{scale}x-{subpixels}-{hinting}.png");
        if (!File.Exists(path))
        {
            string fonts = Path.Join(folder, "fonts.conf"), profile = Directory.CreateTempSubdirectory("akin-chromium-").FullName;
            File.WriteAllText(fonts, $"""
                <fontconfig><dir>/usr/share/fonts</dir><cachedir prefix="xdg">fontconfig</cachedir><match>
                <edit name="antialias"><bool>true</bool></edit><edit name="lcdfilter"><const>lcddefault</const></edit>
                <edit name="rgba"><const>{subpixels}</const></edit><edit name="hintstyle"><const>{hinting}</const></edit>
                </match></fontconfig>
                """);
            string?[] flags =
            [
                "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync", $"--user-data-dir={profile}", "--hide-scrollbars",
                Environment.IsPrivilegedProcess ? "--no-sandbox" : null,
                subpixels == "rgb" ? "--enable-lcd-text" : null,
                hinting == "hintnone" ? "--font-render-hinting=none" : null,
                $"--window-size={CardWidth * Variants.Length},{CardHeight * (Looks + 2)}", $"--force-device-scale-factor={scale}",
                $"--screenshot={path}", new Uri(Path.GetFullPath($"{VerdictTable.Source}/corpus.html")).AbsoluteUri + "#" + set,
            ];
            VerdictTable.Output(
                new ProcessStartInfo("chromium", flags.OfType<string>()) { Environment = { ["FONTCONFIG_FILE"] = fonts } });
            Directory.Delete(profile, recursive: true);
        }

        return new Shot(PictureFile.Read(path), scale);
    }

    public Picture Card(int look, int variant)
    {
        int width = (int)(CardWidth * Scale), height = (int)(CardHeight * Scale);
        return Page.Crop(new Box(variant * width, look * height, width, height));
    }
}
