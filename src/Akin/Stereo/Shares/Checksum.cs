using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>CRC-32C, against mix-ups and damage. It is no defence against forgery.</summary>
internal static class Checksum
{
    public const uint Start = uint.MaxValue;

    [MethodImpl(Jit.Kernel)]
    public static uint Add(uint sum, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte last in bytes)
        {
            sum = BitOperations.Crc32C(sum, last);
        }

        return sum;
    }

    public static uint Of(Picture picture)
    {
        uint sum = Add(Start, [(byte)picture.Layout, (byte)picture.SampleType]);
        for (int y = 0; y < picture.Height; y++)
        {
            sum = Add(sum, picture.RowBytes(y));
        }

        return sum;
    }
}
