namespace Akin.Tests.Support;

internal static class Checkout
{
    /// <summary>A file or folder of the repository, which the tests run from within.</summary>
    public static string PathOf(string relative)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Akin.slnx")))
        {
            folder = folder.Parent;
        }

        return Path.Combine(folder.FullName, relative);
    }
}
