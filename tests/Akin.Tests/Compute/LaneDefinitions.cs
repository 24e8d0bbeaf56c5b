using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.Tests.Compute;

/// <summary>
/// Each lane operation beside the plain code for element i of its result, as x264's checkasm holds assembly against C.
/// The methods are kernels, so that the instructions under test are those of optimised code.
/// </summary>
internal sealed unsafe class LaneDefinitions<L, V> : IDisposable
    where L : struct, ILanes<V>
    where V : unmanaged
{
    // Three operands in a row, at an odd address. Operations on two vectors in turn read the first two as one array.
    private readonly Scratch<byte> memory = new((3 * Lanes.MaxBytes) + 1);
    private Random random;
    private int seed;

    /// <summary>The names of the operations that have been held against a definition.</summary>
    public HashSet<string> Checked { get; } = [];

    private V First => L.Load(A<byte>());

    private V Second => L.Load(B<byte>());

    private V Third => L.Load(C<byte>());

    public void Check(int seed)
    {
        (this.seed, random) = (seed, new Random(seed));
        FillWithBits();
        Pixels();
        Memory();
        Rearrangements();
        IntegerConversions();
        Integers<byte>();
        Integers<sbyte>();
        Integers<short>();
        Integers<ushort>();
        Integers<int>();
        Integers<uint>();
        Integers<long>();
        Integers<ulong>();
        Reals<float>();
        Reals<double>();
        FloatConversions();
        LookUps();
    }

    public void Dispose() => memory.Dispose();

    [MethodImpl(Jit.Kernel)]
    private void Pixels()
    {
        V a = First, b = Second;
        byte* p = A<byte>(), q = B<byte>();
        Holds(L.And(a, b), i => (byte)(p[i] & q[i]));
        Holds(L.Or(a, b), i => (byte)(p[i] | q[i]));
        Holds(L.Xor(a, b), i => (byte)(p[i] ^ q[i]));
        Holds(L.AndNot(a, b), i => (byte)(p[i] & ~q[i]));
        Holds(L.CountBitsInBytes(a), i => byte.PopCount(p[i]));
        Holds(L.SumAbsoluteDifferences(a, b), i => Total(8 * i, 8, j => (long)Math.Abs(p[j] - q[j])));
        Holds(L.MultiplyAddPairs(a, b), i => Total(2 * i, 2, j => A<short>()[j] * B<short>()[j]));
        Holds(L.MultiplyAddBytePairs(a, b), i => short.CreateSaturating(Total(2 * i, 2, j => p[j] * (sbyte)q[j])));
        Holds(L.ByteDistances(a, b), i => (byte)Math.Abs(p[i] - q[i]));
        Holds(L.AverageBytes(a, b), i => (byte)((p[i] + q[i] + 1) / 2));
        V indices = Of(i => (byte)(q[i] >= 200 ? 0x80 : q[i] & 15));
        Holds(L.ShuffleBlocks(a, indices), i => q[i] >= 200 ? (byte)0 : p[(i & ~15) + (q[i] & 15)]);
    }

    [MethodImpl(Jit.Kernel)]
    private void Memory()
    {
        byte* p = A<byte>();
        Holds(L.Load(p + 3), i => p[i + 3]);
        Holds(L.LoadBytesAs16(p), i => (ushort)p[i]);
        Holds(L.LoadBytesAs32(p), i => (int)p[i]);
        Holds(L.LoadUInt16As32((ushort*)p), i => (int)A<ushort>()[i]);
        Holds(L.RepeatBlock(Vector128.Load(p)), i => p[i % 16]);
        Holds(L.LoadRepeatedBlock(p), i => p[i % 16]);
        Holds(L.LoadBlocks(p, 12), i => p[(i / 16 * 12) + (i % 16)]);
        int* offsets = stackalloc int[] { 7, -3, 40, 2 };
        Holds(L.GatherBlocks(p + 3, offsets), i => p[3 + offsets[i / 16] + (i % 16)]);

        Stores(target => L.Store(First, (byte*)target), i => i, nameof(L.Store));
        Stores(target => L.StoreBlocks(First, (byte*)target, 21), i => (i / 16 * 21) + (i % 16), nameof(L.StoreBlocks));
    }

    [MethodImpl(Jit.Kernel)]
    private void Rearrangements()
    {
        V a = First, b = Second;
        Holds(L.EvenElements(a, b), i => A<int>()[2 * i]);
        Holds(L.EvenUInt16(a, b), i => A<ushort>()[2 * i]);
        Holds(L.OddUInt16(a, b), i => A<ushort>()[(2 * i) + 1]);
        Holds(L.PickElements(a, Of(i => B<byte>()[i] % Count<int>())), i => A<int>()[B<byte>()[i] % Count<int>()]);
        Holds(L.ZipLowerBytes(a, b), i => Zipped<byte>(i, half: 0));
        Holds(L.ZipUpperBytes(a, b), i => Zipped<byte>(i, half: 1));
        Is(L.LeastInt32(a), Enumerable.Range(0, Count<int>()).Min(i => A<int>()[i]));
    }

    [MethodImpl(Jit.Kernel)]
    private void IntegerConversions()
    {
        V a = First, b = Second;
        Widens<byte, ushort>();
        Widens<ushort, uint>();
        Widens<short, int>();
        Widens<uint, ulong>();
        Widens<int, long>();
        Holds(L.NarrowToBytes(a, b), i => byte.CreateSaturating(A<short>()[i]));
        Holds(L.NarrowToUInt16(a, b), i => ushort.CreateSaturating(A<int>()[i]));

        // Random bits nearly always saturate.
        Holds(L.NarrowToBytes(L.ShiftRight<short>(a, 6), L.ShiftRight<short>(b, 6)), i => byte.CreateSaturating(A<short>()[i] >> 6));
        Holds(L.NarrowToUInt16(L.ShiftRight<int>(a, 14), L.ShiftRight<int>(b, 14)), i => ushort.CreateSaturating(A<int>()[i] >> 14));
        Holds(L.Int32ToSingle(a), i => (float)A<int>()[i]);
        Holds(L.Int64ToDouble(a), i => (double)A<long>()[i]);
    }

    [MethodImpl(Jit.Kernel)]
    private void Integers<T>() where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        Numbers<T>();
        V a = First, b = Second;
        T* p = A<T>(), q = B<T>();
        int bits = random.Next(8 * sizeof(T));
        Holds(L.AddSaturate<T>(a, b), i => T.CreateSaturating(Int128.CreateChecked(p[i]) + Int128.CreateChecked(q[i])));
        Holds(L.SubtractSaturate<T>(a, b), i => T.CreateSaturating(Int128.CreateChecked(p[i]) - Int128.CreateChecked(q[i])));
        Holds(L.ShiftLeft<T>(a, bits), i => p[i] << bits);
        Holds(L.ShiftRight<T>(a, bits), i => p[i] >> bits);

        // A constant count takes other instructions.
        Holds(L.ShiftLeft<T>(a, 3), i => p[i] << 3);
        Holds(L.ShiftRight<T>(a, 3), i => p[i] >> 3);
    }

    [MethodImpl(Jit.Kernel)]
    private void Reals<T>() where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Sums and products of small eighths are exact, whatever their order and whether or not they are fused.
        Fill(() => T.CreateChecked(random.Next(-40, 41) / 8.0));
        Numbers<T>();
        V a = First, b = Second, c = Third;
        T* p = A<T>(), q = B<T>(), r = C<T>();
        Holds(L.MultiplyAdd<T>(a, b, c), i => (p[i] * q[i]) + r[i]);
        Holds(L.MultiplyAddNegated<T>(a, b, c), i => r[i] - (p[i] * q[i]));
        Holds(L.Divide<T>(a, b), i => p[i] / q[i]);
        Holds(L.Sqrt<T>(a), i => T.Sqrt(p[i]));

        V none = L.Create(T.NaN);
        Holds(L.Or(L.Equal<T>(none, none), L.Or(L.Less<T>(a, none), L.LessOrEqual<T>(none, a))), _ => 0);
    }

    [MethodImpl(Jit.Kernel)]
    private void Numbers<T>() where T : unmanaged, INumber<T>
    {
        V a = First, b = Second;
        T* p = A<T>(), q = B<T>();
        Is(L.Count<T>(), Count<T>());
        Is(L.First<T>(a), p[0]);
        Is(L.Sum<T>(a), Total(0, Count<T>(), i => p[i]));
        Is(L.MaskBits<T>(a), Total(0, Count<T>(), i => (ulong)(((byte*)(p + i + 1))[-1] >> 7) << i));
        Holds(L.Create(q[1]), _ => q[1]);
        Holds(L.Indices<T>(), T.CreateTruncating);
        Holds(L.Add<T>(a, b), i => p[i] + q[i]);
        Holds(L.Subtract<T>(a, b), i => p[i] - q[i]);
        Holds(L.Multiply<T>(a, b), i => p[i] * q[i]);
        Holds(L.Min<T>(a, b), i => T.Min(p[i], q[i]));
        Holds(L.Max<T>(a, b), i => T.Max(p[i], q[i]));
        Holds(L.Abs<T>(a), i => p[i] < T.Zero ? -p[i] : p[i]);
        Holds(L.Equal<T>(a, b), i => Mask(p[i / sizeof(T)] == q[i / sizeof(T)]));
        Holds(L.Less<T>(a, b), i => Mask(p[i / sizeof(T)] < q[i / sizeof(T)]));
        Holds(L.LessOrEqual<T>(a, b), i => Mask(p[i / sizeof(T)] <= q[i / sizeof(T)]));
        Holds(L.Select<T>(L.Less<T>(a, b), Third, b), i => p[i] < q[i] ? C<T>()[i] : q[i]);
        if (sizeof(T) >= 4)
        {
            Holds(L.PrefixSum<T>(a), i => Total(0, i + 1, j => p[j]));
            Holds(L.RepeatLast<T>(a), _ => p[Count<T>() - 1]);
            Holds(L.ZipLowerBlocks<T>(a, b), i => Zipped<T>(i, half: 0));
            Holds(L.ZipUpperBlocks<T>(a, b), i => Zipped<T>(i, half: 1));
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void FloatConversions()
    {
        Fill(() => (random.NextDouble() - 0.5) * 1e6);
        Holds(L.NarrowToSingle(First, Second), i => (float)A<double>()[i]);

        // Halves are the ties of rounding, and the others have products that fusing would change.
        Fill(() => random.Next(2) == 0 ? random.Next(-9, 10) / 2f : (random.NextSingle() - 0.5f) * 1000);
        V a = First;
        float* p = A<float>();
        Widens<float, double>();
        Holds(L.TruncateToInt32(a), i => (int)p[i]);
        Holds(L.Round(a), i => MathF.Round(p[i], MidpointRounding.ToEven));
        Holds(L.Floor(a), i => MathF.Floor(p[i]));
        Holds(L.AddProduct(a, Second, Third), i => (float)((double)p[i] * B<float>()[i]) + C<float>()[i]);
    }

    [MethodImpl(Jit.Kernel)]
    private void LookUps()
    {
        FillWithBits();
        byte* p = A<byte>(), q = B<byte>();
        Holds(L.LookUpNibbles(Of(i => p[i % 16]), Second), i => p[q[i] & 15]);

        // Places may lie before the table's pointer.
        float* floats = stackalloc float[256];
        double* doubles = stackalloc double[256];
        for (int i = 0; i < 256; i++)
        {
            (floats[i], doubles[i]) = (random.NextSingle(), random.NextDouble());
        }

        Holds(L.LookUp(floats + 128, Of(i => q[i] - 128)), i => floats[q[i]]);
        Holds(L.LookUpDoubles(doubles + 128, Of(i => q[i] - 128.0)), i => doubles[q[i]]);
    }

    [MethodImpl(Jit.Kernel)]
    private void Widens<T, TWide>() where T : unmanaged, INumber<T> where TWide : unmanaged, INumber<TWide>
    {
        Holds(L.WidenLower<T>(First), i => TWide.CreateChecked(A<T>()[i]));
        Holds(L.WidenUpper<T>(First), i => TWide.CreateChecked(A<T>()[Count<TWide>() + i]));
    }

    /// <summary>Holds that each byte of the first operand arrives at its place, and that nothing else is written.</summary>
    private void Stores(Action<nint> store, Func<int, int> place, string name)
    {
        byte[] actual = new byte[4 * sizeof(V)], expected = new byte[actual.Length];
        for (int i = 0; i < sizeof(V); i++)
        {
            expected[1 + place(i)] = A<byte>()[i];
        }

        fixed (byte* start = actual)
        {
            store((nint)start + 1);
        }

        Is(Convert.ToHexString(actual), Convert.ToHexString(expected), name);
    }

    private static int Count<T>() where T : unmanaged => sizeof(V) / sizeof(T);

    private static byte Mask(bool holds) => (byte)(holds ? 255 : 0);

    private static T Total<T>(int start, int count, Func<int, T> term) where T : INumber<T> =>
        count == 0 ? T.Zero : Total(start, count - 1, term) + term(start + count - 1);

    private static V Of<T>(Func<int, T> element) where T : unmanaged
    {
        V vector = default;
        for (int i = 0; i < Count<T>(); i++)
        {
            ((T*)&vector)[i] = element(i);
        }

        return vector;
    }

    private T* A<T>() where T : unmanaged => (T*)(memory.Pointer + 1);

    private T* B<T>() where T : unmanaged => A<T>() + Count<T>();

    private T* C<T>() where T : unmanaged => B<T>() + Count<T>();

    private T Zipped<T>(int i, int half) where T : unmanaged
    {
        int block = 16 / sizeof(T);
        return (i % 2 == 0 ? A<T>() : B<T>())[(i / block * block) + (half * block / 2) + (i % block / 2)];
    }

    private void Fill<T>(Func<T> next) where T : unmanaged
    {
        for (int i = 0; i < 3 * Count<T>(); i++)
        {
            A<T>()[i] = next();
        }
    }

    /// <summary>In turn: any bits, the ends of every integer type, and operands that are often equal.</summary>
    private void FillWithBits()
    {
        byte[] ends = [0, 0, 0xFF, 0xFF, 0x80, 0x7F];
        ulong[] few = [0, 1, ulong.MaxValue, 1UL << 63, long.MaxValue, 0x8000_8000_8000_8000, 0x8080_8080_8080_8080, 0x8000_0000_7FFF_FFFF];
        switch (seed % 3)
        {
            case 0: Fill(() => (byte)random.Next(256)); break;
            case 1: Fill(() => ends[random.Next(ends.Length)]); break;
            default: Fill(() => few[random.Next(few.Length)]); break;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Holds<T>(V actual, Func<int, T> expected, [CallerArgumentExpression(nameof(actual))] string call = "")
        where T : unmanaged, IEquatable<T>
    {
        for (int i = 0; i < Count<T>(); i++)
        {
            Is(((T*)&actual)[i], expected(i), call);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Is<T>(T actual, T expected, [CallerArgumentExpression(nameof(actual))] string call = "")
        where T : IEquatable<T>
    {
        Checked.Add(call.Replace("L.", "", StringComparison.Ordinal).Split('<', '(')[0]);
        if (!actual.Equals(expected))
        {
            Assert.Fail($"{call} gives the {typeof(T).Name} {actual} instead of {expected}, at seed {seed}.");
        }
    }
}
