using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.IO;

/// <summary>
/// Undoes the five row filters of PNG. Most depend on the pixel to the left, so wider vectors than 128 bits would gain nothing.
/// All three rows may be overrun by a vector.
/// </summary>
internal static unsafe class PngFilters
{
    /// <param name="filter">The byte that opens the row.</param>
    /// <param name="stored">The rest of the row.</param>
    /// <param name="above">The row before, already undone.</param>
    /// <param name="row">The result.</param>
    /// <param name="step">The bytes of a pixel, from 1 to 8.</param>
    public static void Undo(int filter, ReadOnlySpan<byte> stored, byte* above, byte* row, int step)
    {
        fixed (byte* source = stored)
        {
            switch (filter)
            {
                case 0: stored.CopyTo(new Span<byte>(row, stored.Length)); break;
                case 1: AddLeft(source, row, stored.Length, step); break;
                case 2: AddAbove(source, above, row, stored.Length); break;
                case 3: AddPrediction<Average>(source, above, row, stored.Length, step); break;
                case 4: AddPrediction<Paeth>(source, above, row, stored.Length, step); break;
                default: throw new InvalidDataException("It is damaged: a row has an unknown filter. Copy or save it again.");
            }
        }
    }

    /// <summary>A running sum of the whole pixels in a vector, by doubling. A shuffle gives 0 for an index that wrapped below 0.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void AddLeft(byte* source, byte* row, nint length, int step)
    {
        int advance = 16 - (16 % step);
        Vector128<byte> by1 = Back(step), by2 = Back(2 * step), by4 = Back(4 * step), by8 = Back(8 * step), left = default;
        byte* places = stackalloc byte[16];
        for (int i = 0; i < 16; i++)
        {
            places[i] = (byte)(advance - step + (i % step));
        }

        Vector128<byte> lastPixel = Vector128.Load(places);
        for (nint x = 0; x < length; x += advance)
        {
            Vector128<byte> sums = Vector128.Load(source + x);
            sums += Vector128.Shuffle(sums, by1);
            sums += Vector128.Shuffle(sums, by2);
            sums += Vector128.Shuffle(sums, by4);
            sums += Vector128.Shuffle(sums, by8);
            (sums + left).Store(row + x);
            left += Vector128.ShuffleNative(sums, lastPixel);
        }

        static Vector128<byte> Back(int lanes) => Vector128<byte>.Indices - Vector128.Create((byte)lanes);
    }

    [MethodImpl(Jit.Kernel)]
    private static void AddAbove(byte* source, byte* above, byte* row, nint length)
    {
        for (nint x = 0; x < length; x += 16)
        {
            (Vector128.Load(source + x) + Vector128.Load(above + x)).Store(row + x);
        }
    }

    /// <summary>One pixel at a time, with a 16-bit lane for each byte. Adding as bytes wraps without a carry.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void AddPrediction<TPredictor>(byte* source, byte* above, byte* row, nint length, nint step)
        where TPredictor : struct, IPredictor
    {
        Vector128<short> left = default, corner = default;
        Vector128<byte> lowBytes = (Vector128<byte>.Indices << 1) & Vector128.Create<byte>(15);
        for (nint x = 0; x < length; x += step)
        {
            Vector128<short> up = Widened(above + x);
            left = (TPredictor.Of(left, up, corner).AsByte() + Widened(source + x).AsByte()).AsInt16();
            corner = up;
            Unsafe.WriteUnaligned(row + x, Vector128.ShuffleNative(left.AsByte(), lowBytes).AsUInt64().ToScalar());
        }

        [MethodImpl(Jit.Inline)]
        static Vector128<short> Widened(byte* at) => Vector128.WidenLower(Vector128.Load(at)).AsInt16();
    }

    private interface IPredictor
    {
        static abstract Vector128<short> Of(Vector128<short> left, Vector128<short> up, Vector128<short> corner);
    }

    private readonly struct Average : IPredictor
    {
        [MethodImpl(Jit.Inline)]
        public static Vector128<short> Of(Vector128<short> left, Vector128<short> up, Vector128<short> corner) => (left + up) >>> 1;
    }

    /// <summary>
    /// The neighbour nearest to left + up - corner. With t = 3 corner - left - up, that is the greater of left and up where t is at most
    /// the lesser, the lesser where t is at least the greater, and the corner between. This form waits least for the pixel before.
    /// </summary>
    private readonly struct Paeth : IPredictor
    {
        [MethodImpl(Jit.Inline)]
        public static Vector128<short> Of(Vector128<short> left, Vector128<short> up, Vector128<short> corner)
        {
            Vector128<short> t = corner + corner + corner - up - left, lesser = Vector128.Min(left, up), greater = Vector128.Max(left, up);
            Vector128<short> unlessGreater = Vector128.ConditionalSelect(Vector128.GreaterThan(greater, t), corner, lesser);
            return Vector128.ConditionalSelect(Vector128.GreaterThan(t, lesser), unlessGreater, greater);
        }
    }
}
