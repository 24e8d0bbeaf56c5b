using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Akin.Compute;

/// <summary>
/// Asks Linux to back large blocks with 2 MB pages, as NumPy does. Touching a fresh map of a few megapixels 4 KB at a time can take
/// longer than computing it, above all in a virtual machine. It is only advice, and does nothing on other systems.
/// </summary>
internal static unsafe class HugePages
{
    private const int PageBytes = 2 << 20, HugePageAdvice = 14;

    private static readonly delegate* unmanaged<nint, nuint, int, int> Madvise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<nint, nuint, int, int>)address
            : null;

    /// <summary>An array that is not cleared. The advice covers the whole pages inside it, and does no harm if the array moves.</summary>
    public static long[] Allocate(int length, bool pinned)
    {
        long[] block = GC.AllocateUninitializedArray<long>(length, pinned);
        nint start = AddressOf(block), first = RoundUp(start), end = (start + ((nint)length * sizeof(long))) & -PageBytes;
        if (end > first && Madvise is not null)
        {
            _ = Madvise(first, (nuint)(end - first), HugePageAdvice);
        }

        return block;
    }

    /// <summary>
    /// An array for memory that is not pooled, and where the bytes start in it. From two pages on it is padded,
    /// so that its ends lie in huge pages too.
    /// </summary>
    public static (long[] Block, nint Start) AllocateFresh(long bytes)
    {
        bool isPadded = bytes >= 2 * PageBytes && Madvise is not null;
        long[] block = Allocate((int)(((isPadded ? ((bytes + PageBytes - 1) & -PageBytes) + PageBytes : bytes) + 7) / 8), pinned: false);
        nint start = AddressOf(block);
        return (block, isPadded ? RoundUp(start) - start : 0);
    }

    private static nint AddressOf(long[] block) => (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(block));

    private static nint RoundUp(nint address) => (address + PageBytes - 1) & -PageBytes;
}
