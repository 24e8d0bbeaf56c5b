using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Akin.IO;

internal static class ByteOrder
{
    /// <summary>Turns items of the given byte order into the machine's, or back, in place.</summary>
    public static void Convert(Span<byte> bytes, int itemBytes, bool bigEndian)
    {
        if (bigEndian != BitConverter.IsLittleEndian)
        {
            return;
        }

        if (itemBytes == 2)
        {
            Span<ushort> items = MemoryMarshal.Cast<byte, ushort>(bytes);
            BinaryPrimitives.ReverseEndianness(items, items);
        }
        else if (itemBytes == 4)
        {
            Span<uint> items = MemoryMarshal.Cast<byte, uint>(bytes);
            BinaryPrimitives.ReverseEndianness(items, items);
        }
        else if (itemBytes == 8)
        {
            Span<ulong> items = MemoryMarshal.Cast<byte, ulong>(bytes);
            BinaryPrimitives.ReverseEndianness(items, items);
        }
    }
}
