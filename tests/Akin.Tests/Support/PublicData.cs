namespace Akin.Tests.Support;

internal static class PublicData
{
    /// <summary>A file or folder of the public data sets. Without them the calling test is skipped.</summary>
    public static string PathOf(string relative)
    {
        string folder = Environment.GetEnvironmentVariable("AKIN_TEST_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "AKIN_TEST_DATA does not name the folder of public data.");
        return Path.Combine(folder, relative);
    }
}
