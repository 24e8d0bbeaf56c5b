using System.Reflection;
using System.Runtime.InteropServices;
using Xunit.v3;

[assembly: MendWine]

namespace Akin.Tests.Support;

/// <summary>
/// When an exception leaves a method that reflection called, as in a test that skips or fails, Wine 8 keeps a dead frame in the
/// thread's list of handlers, and the next such exception loops for ever. So under Wine each test starts with an empty list.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed unsafe class MendWineAttribute : BeforeAfterTestAttribute
{
    private static readonly bool IsWine =
        OperatingSystem.IsWindows() && NativeLibrary.TryGetExport(NativeLibrary.Load("ntdll.dll"), "wine_get_version", out _);

    public override void Before(MethodInfo methodUnderTest, IXunitTest test)
    {
        // The second word of a thread's basic information points to its environment block, which starts with that list.
        const nint ThisThread = -2, EndOfList = -1;
        nint* information = stackalloc nint[6];
        if (IsWine && NtQueryInformationThread(ThisThread, 0, information, 6 * sizeof(nint), null) == 0)
        {
            *(nint*)information[1] = EndOfList;
        }
    }

    [DllImport("ntdll.dll")]
    private static extern int NtQueryInformationThread(nint thread, int kind, nint* information, int length, int* written);
}
