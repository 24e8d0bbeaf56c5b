using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

/// <summary>Hints for memory that the processor does not foresee, such as a short piece of the next row. They never fault.</summary>
internal static unsafe class Cache
{
    [MethodImpl(Jit.Inline)]
    public static void Prefetch(void* line)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(line);
        }
    }

    [MethodImpl(Jit.Inline)]
    public static void Prefetch(void* start, nint bytes)
    {
        for (byte* at = (byte*)start, end = at + bytes; at < end; at += 64)
        {
            Prefetch(at);
        }
    }
}
