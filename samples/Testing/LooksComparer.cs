using System.Runtime.CompilerServices;
using Akin.Comparing;
using Akin.IO;
using VerifyTests;

namespace Samples;

/// <summary>Makes Verify compare PNG files by how they look.</summary>
internal static class LooksComparer
{
    // Both libraries have a CompareResult, so Verify's is named in full.
    [ModuleInitializer]
    public static void Register() => VerifierSettings.RegisterStreamComparer("png", async (received, verified, _) =>
    {
        var result = await Task.Run(() => PictureComparer.Compare(PictureFile.Read(verified), PictureFile.Read(received)));
        return result.Verdict == Verdict.Same ? new(true) : VerifyTests.CompareResult.NotEqual(result.ToString());
    });
}
