namespace Akin.Tests.Support;

internal static class Chromium
{
    /// <summary>Skips the calling test unless a font file is installed.</summary>
    public static void RequireFont(string file) => Assert.SkipUnless(
        Directory.Exists("/usr/share/fonts") && Directory.EnumerateFiles("/usr/share/fonts", file, SearchOption.AllDirectories).Any(),
        $"The font {file} is not installed.");

    /// <summary>
    /// Opens a local page without a window, and returns what the browser prints. Without one on PATH the calling test is skipped.
    /// </summary>
    public static string Open(string page, TempFolder folder, params string[] flags)
    {
        string browser = Tools.Find("chromium", "google-chrome", "chrome");
        return AkinCommand.Finish(AkinCommand.Start(browser,
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={folder["profile"]}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            .. flags, new Uri(page).AbsoluteUri,
        ])).Output;
    }
}
