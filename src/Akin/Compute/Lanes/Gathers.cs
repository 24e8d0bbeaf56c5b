using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Tables too long for a register.
internal unsafe partial interface ILanes<V>
{
    /// <summary>The floats of a table at 32-bit indices, which must all lie inside it.</summary>
    static abstract V LookUp(float* table, V indices);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LookUp(float* table, Vector512<byte> indices) =>
        Vector512.Create(Lanes256.LookUp(table, indices.GetLower()), Lanes256.LookUp(table, indices.GetUpper()));
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LookUp(float* table, Vector256<byte> indices) =>
        Avx2.GatherVector256(table, indices.AsInt32(), sizeof(float)).AsByte();
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LookUp(float* table, Vector128<byte> indices)
    {
        Vector128<int> at = indices.AsInt32();
        return Vector128.Create(table[at[0]], table[at[1]], table[at[2]], table[at[3]]).AsByte();
    }
}
