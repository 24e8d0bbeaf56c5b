using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Akin.Compute;

// Loads, stores and constants. Nothing needs alignment, and nothing is checked.
internal unsafe partial interface ILanes<V>
{
    /// <summary>The value in every element.</summary>
    static abstract V Create<T>(T value) where T : unmanaged;

    /// <summary>0, 1, 2 and so on.</summary>
    static abstract V Indices<T>() where T : unmanaged;

    static abstract T First<T>(V a) where T : unmanaged;

    static abstract V Load(void* source);

    static abstract void Store(V a, void* target);

    /// <summary>Half a vector of bytes, each widened to 16 bits.</summary>
    static abstract V LoadBytesAs16(byte* source);

    /// <summary>A quarter of a vector of bytes, each widened to 32 bits.</summary>
    static abstract V LoadBytesAs32(byte* source);

    /// <summary>Half a vector of 16-bit values, each widened to 32 bits.</summary>
    static abstract V LoadUInt16As32(ushort* source);

    /// <summary>The same 16 bytes in every block.</summary>
    static abstract V RepeatBlock(Vector128<byte> block);

    /// <summary>The 16 bytes at the source in every block, in one load.</summary>
    static abstract V LoadRepeatedBlock(byte* source);

    /// <summary>Block i holds the 16 bytes at source + i step.</summary>
    static abstract V LoadBlocks(byte* source, nint step);

    /// <summary>Block i holds the 16 bytes at source + offsets[i].</summary>
    static abstract V GatherBlocks(byte* source, int* offsets);

    /// <summary>Block i goes to target + i step, from the first block to the last.</summary>
    static abstract void StoreBlocks(V a, byte* target, nint step);
}

internal readonly unsafe partial struct Lanes512
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Create<T>(T value) where T : unmanaged => Vector512.Create(value).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Indices<T>() where T : unmanaged => Vector512<T>.Indices.AsByte();

    [MethodImpl(Jit.Inline)]
    public static T First<T>(Vector512<byte> a) where T : unmanaged => a.As<byte, T>().ToScalar();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> Load(void* source) => Vector512.Load((byte*)source);

    [MethodImpl(Jit.Inline)]
    public static void Store(Vector512<byte> a, void* target) => a.Store((byte*)target);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LoadBytesAs16(byte* source) => Avx512BW.ConvertToVector512UInt16(Vector256.Load(source)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LoadBytesAs32(byte* source) => Avx512F.ConvertToVector512Int32(Vector128.Load(source)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LoadUInt16As32(ushort* source) => Avx512F.ConvertToVector512Int32(Vector256.Load(source)).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> RepeatBlock(Vector128<byte> block) => Vector512.Create(block);

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LoadRepeatedBlock(byte* source) => Avx512F.BroadcastVector128ToVector512((int*)source).AsByte();

    // Vector512.Create(lower, upper) inserts into an old value, which chains every pass of a loop to the last through the stack.
    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> LoadBlocks(byte* source, nint step) =>
        Lanes256.LoadBlocks(source, step).ToVector512Unsafe().WithUpper(Lanes256.LoadBlocks(source + (2 * step), step));

    [MethodImpl(Jit.Inline)]
    public static Vector512<byte> GatherBlocks(byte* source, int* offsets) =>
        Lanes256.GatherBlocks(source, offsets).ToVector512Unsafe().WithUpper(Lanes256.GatherBlocks(source, offsets + 2));

    [MethodImpl(Jit.Inline)]
    public static void StoreBlocks(Vector512<byte> a, byte* target, nint step)
    {
        Lanes256.StoreBlocks(a.GetLower(), target, step);
        Lanes256.StoreBlocks(a.GetUpper(), target + (2 * step), step);
    }
}

internal readonly unsafe partial struct Lanes256
{
    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Create<T>(T value) where T : unmanaged => Vector256.Create(value).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Indices<T>() where T : unmanaged => Vector256<T>.Indices.AsByte();

    [MethodImpl(Jit.Inline)]
    public static T First<T>(Vector256<byte> a) where T : unmanaged => a.As<byte, T>().ToScalar();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> Load(void* source) => Vector256.Load((byte*)source);

    [MethodImpl(Jit.Inline)]
    public static void Store(Vector256<byte> a, void* target) => a.Store((byte*)target);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LoadBytesAs16(byte* source) => Avx2.ConvertToVector256Int16(source).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LoadBytesAs32(byte* source) => Avx2.ConvertToVector256Int32(source).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LoadUInt16As32(ushort* source) => Avx2.ConvertToVector256Int32(source).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> RepeatBlock(Vector128<byte> block) => Vector256.Create(block);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LoadRepeatedBlock(byte* source) => Avx2.BroadcastVector128ToVector256(source);

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> LoadBlocks(byte* source, nint step) =>
        Vector256.Create(Vector128.Load(source), Vector128.Load(source + step));

    [MethodImpl(Jit.Inline)]
    public static Vector256<byte> GatherBlocks(byte* source, int* offsets) =>
        Vector256.Create(Vector128.Load(source + offsets[0]), Vector128.Load(source + offsets[1]));

    [MethodImpl(Jit.Inline)]
    public static void StoreBlocks(Vector256<byte> a, byte* target, nint step)
    {
        a.GetLower().Store(target);
        a.GetUpper().Store(target + step);
    }
}

internal readonly unsafe partial struct Lanes128
{
    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Create<T>(T value) where T : unmanaged => Vector128.Create(value).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Indices<T>() where T : unmanaged => Vector128<T>.Indices.AsByte();

    [MethodImpl(Jit.Inline)]
    public static T First<T>(Vector128<byte> a) where T : unmanaged => a.As<byte, T>().ToScalar();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> Load(void* source) => Vector128.Load((byte*)source);

    [MethodImpl(Jit.Inline)]
    public static void Store(Vector128<byte> a, void* target) => a.Store((byte*)target);

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LoadBytesAs16(byte* source) => WidenLower<byte>(LoadHalf(source));

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LoadBytesAs32(byte* source) =>
        Vector128.WidenLower(Vector128.WidenLower(Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<float>(source)).AsByte())).AsByte();

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LoadUInt16As32(ushort* source) => WidenLower<ushort>(LoadHalf(source));

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> RepeatBlock(Vector128<byte> block) => block;

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LoadRepeatedBlock(byte* source) => Vector128.Load(source);

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> LoadBlocks(byte* source, nint step) => Vector128.Load(source);

    [MethodImpl(Jit.Inline)]
    public static Vector128<byte> GatherBlocks(byte* source, int* offsets) => Vector128.Load(source + offsets[0]);

    [MethodImpl(Jit.Inline)]
    public static void StoreBlocks(Vector128<byte> a, byte* target, nint step) => a.Store(target);

    // Read as an integer, the bits would reach an Arm vector by way of a general register.
    [MethodImpl(Jit.Inline)]
    private static Vector128<byte> LoadHalf(void* source) => AdvSimd.IsSupported
        ? AdvSimd.LoadVector64((byte*)source).ToVector128Unsafe()
        : Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<ulong>(source)).AsByte();
}
