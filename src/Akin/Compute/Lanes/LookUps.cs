using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Reads from a table in memory.
internal unsafe partial interface ILanes<V>
{
    /// <summary>The doubles of a table at places that are given as whole doubles. Nothing is checked.</summary>
    static abstract V LookUpDoubles(double* table, V places);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LookUpDoubles(double* table, Vector512<byte> places) =>
        Lanes256.LookUpDoubles(table, places.GetLower()).ToVector512Unsafe().WithUpper(Lanes256.LookUpDoubles(table, places.GetUpper()));
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LookUpDoubles(double* table, Vector256<byte> places) =>
        Avx2.GatherVector256(table, Avx.ConvertToVector128Int32WithTruncation(places.AsDouble()), sizeof(double)).AsByte();
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LookUpDoubles(double* table, Vector128<byte> places) => Vector128.Create(
        table[double.ConvertToIntegerNative<int>(places.AsDouble()[0])],
        table[double.ConvertToIntegerNative<int>(places.AsDouble()[1])]).AsByte();
}
