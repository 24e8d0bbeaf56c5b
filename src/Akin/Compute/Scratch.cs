using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Akin.Compute;

/// <summary>
/// Pooled, pinned, vector-aligned memory that starts out as garbage. Four vectors of slack on each side may be read and written.
/// </summary>
/// <remarks>
/// Disposing returns it to the pool. A prepared object may instead keep it for the garbage collector, and must then stay
/// reachable (<see cref="GC.KeepAlive"/>) while its pointer is in use.
/// </remarks>
internal sealed unsafe class Scratch<T> : IDisposable
    where T : unmanaged
{
    private const int SlackBytes = 4 * Lanes.MaxBytes;
    private long[]? block;

    public Scratch(long length)
    {
        Debug.Assert(length >= 0);
        block = ScratchPool.Rent((length * sizeof(T)) + (2 * SlackBytes) + Lanes.MaxBytes);
        nint start = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(block));
        Pointer = (T*)((start + SlackBytes + Lanes.MaxBytes - 1) & -Lanes.MaxBytes);
        Length = length;
    }

    public T* Pointer { get; }

    public long Length { get; }

    public Span<T> Span => new(Pointer, checked((int)Length));

    public ref T this[long index]
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            Debug.Assert((ulong)index < (ulong)Length);
            return ref Pointer[index];
        }
    }

    public Scratch<T> Clear()
    {
        NativeMemory.Clear(Pointer, (nuint)(Length * sizeof(T)));
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref block, null) is { } rented)
        {
            ScratchPool.Return(rented);
        }
    }
}
