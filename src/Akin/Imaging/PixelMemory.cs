using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Akin.Imaging;

/// <summary>The memory behind a picture, reached without pinning, so that a picture needs no disposing.</summary>
internal abstract class PixelMemory
{
    public abstract ref byte Origin { get; }

    public sealed class Managed<T>(ReadOnlyMemory<T> memory) : PixelMemory
        where T : unmanaged
    {
        public override ref byte Origin => ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(memory.Span));
    }

    public sealed unsafe class Native(nint address) : PixelMemory
    {
        public override ref byte Origin => ref *(byte*)address;
    }
}
