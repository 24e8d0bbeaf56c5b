using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Tables of 16 bytes, the means of counting bits.
internal partial interface ILanes<V>
{
    /// <summary>Each byte picks from the table by its low four bits. The table must be the same in every block.</summary>
    static abstract V LookUpNibbles(V table, V bytes);
}

internal readonly partial struct Lanes512
{
    // A permutation reads six bits, but the upper two only choose among equal blocks.
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LookUpNibbles(Vector512<byte> table, Vector512<byte> bytes) =>
        Avx512Vbmi.IsSupported ? Avx512Vbmi.PermuteVar64x8(table, bytes) : ShuffleBlocks(table, bytes & Vector512.Create((byte)15));
}

internal readonly partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LookUpNibbles(Vector256<byte> table, Vector256<byte> bytes) =>
        ShuffleBlocks(table, bytes & Vector256.Create((byte)15));
}

internal readonly partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LookUpNibbles(Vector128<byte> table, Vector128<byte> bytes) =>
        ShuffleBlocks(table, bytes & Vector128.Create((byte)15));
}
