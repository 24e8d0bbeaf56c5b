using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

/// <summary>
/// The operations of one vector width. A kernel is written once, generic over a lane set <c>L</c> and its vector <c>V</c>,
/// and the JIT compiles it for the width in use. A vector is untyped bits: each operation names its element type.
/// </summary>
/// <remarks>V is the runtime's own vector type and not a wrapper, because wrappers exhaust the JIT's budget of locals.</remarks>
internal partial interface ILanes<V>
    where V : unmanaged
{
    /// <summary>How many elements of type T fill a vector.</summary>
    static abstract int Count<T>() where T : unmanaged;
}

/// <summary>A job that <see cref="Lanes.Run"/> starts at the best width.</summary>
internal interface IKernel
{
    void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged;
}

internal static class Lanes
{
    /// <summary>The size of the widest vector. Buffers keep this much slack, so that a kernel may overrun its last element.</summary>
    public const int MaxBytes = 64;

    /// <summary>The size of the vectors in use.</summary>
    public static int Bytes
    {
        [MethodImpl(Jit.Inline)]
        get => Vector512.IsHardwareAccelerated && Avx512BW.IsSupported ? 64 : Avx2.IsSupported ? 32 : 16;
    }

    public static string InstructionSet => Bytes switch
    {
        64 => "AVX-512",
        32 => "AVX2",
        _ => Vector128.IsHardwareAccelerated ? "128-bit vectors" : "no vector instructions",
    };

    /// <summary>Runs a kernel at the best width, and returns it, so that a struct can carry a result out.</summary>
    [MethodImpl(Jit.Inline)]
    public static TKernel Run<TKernel>(TKernel kernel)
        where TKernel : IKernel, allows ref struct
    {
        if (Bytes == 64)
        {
            kernel.Run<Lanes512, Vector512<byte>>();
        }
        else if (Bytes == 32)
        {
            kernel.Run<Lanes256, Vector256<byte>>();
        }
        else
        {
            kernel.Run<Lanes128, Vector128<byte>>();
        }

        return kernel;
    }

    public static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;
}

internal readonly partial struct Lanes512 : ILanes<Vector512<byte>>
{
    [MethodImpl(Jit.Inline)]
    public static int Count<T>() where T : unmanaged => Vector512<T>.Count;
}

internal readonly partial struct Lanes256 : ILanes<Vector256<byte>>
{
    [MethodImpl(Jit.Inline)]
    public static int Count<T>() where T : unmanaged => Vector256<T>.Count;
}

/// <summary>The portable width: it also serves Arm, WebAssembly and machines without vector instructions.</summary>
internal readonly partial struct Lanes128 : ILanes<Vector128<byte>>
{
    [MethodImpl(Jit.Inline)]
    public static int Count<T>() where T : unmanaged => Vector128<T>.Count;
}
