using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Reads from tables, in memory or in a vector.
internal unsafe partial interface ILanes<V>
{
    /// <summary>The doubles of a table at places that are given as whole doubles. Nothing is checked.</summary>
    static abstract V LookUpDoubles(double* table, V places);

    /// <summary>The floats of a table at 32-bit indices, which must all lie inside it.</summary>
    static abstract V LookUp(float* table, V indices);

    /// <summary>Each byte picks from the table by its low four bits. The table must be the same in every block.</summary>
    static abstract V LookUpNibbles(V table, V bytes);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LookUpDoubles(double* table, Vector512<byte> places) =>
        Lanes256.LookUpDoubles(table, places.GetLower()).ToVector512Unsafe().WithUpper(Lanes256.LookUpDoubles(table, places.GetUpper()));

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LookUp(float* table, Vector512<byte> indices) =>
        Vector512.Create(Lanes256.LookUp(table, indices.GetLower()), Lanes256.LookUp(table, indices.GetUpper()));

    // A permutation reads six bits, but the upper two only choose among equal blocks.
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LookUpNibbles(Vector512<byte> table, Vector512<byte> bytes) =>
        Avx512Vbmi.IsSupported ? Avx512Vbmi.PermuteVar64x8(table, bytes) : ShuffleBlocks(table, bytes & Vector512.Create((byte)15));
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LookUpDoubles(double* table, Vector256<byte> places) =>
        Avx2.GatherVector256(table, Avx.ConvertToVector128Int32WithTruncation(places.AsDouble()), sizeof(double)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LookUp(float* table, Vector256<byte> indices) =>
        Avx2.GatherVector256(table, indices.AsInt32(), sizeof(float)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LookUpNibbles(Vector256<byte> table, Vector256<byte> bytes) =>
        ShuffleBlocks(table, bytes & Vector256.Create((byte)15));
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LookUpDoubles(double* table, Vector128<byte> places) => Vector128.Create(
        table[double.ConvertToIntegerNative<int>(places.AsDouble()[0])],
        table[double.ConvertToIntegerNative<int>(places.AsDouble()[1])]).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LookUp(float* table, Vector128<byte> indices)
    {
        Vector128<int> at = indices.AsInt32();
        return Vector128.Create(table[at[0]], table[at[1]], table[at[2]], table[at[3]]).AsByte();
    }

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LookUpNibbles(Vector128<byte> table, Vector128<byte> bytes) =>
        ShuffleBlocks(table, bytes & Vector128.Create((byte)15));
}
