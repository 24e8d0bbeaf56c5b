using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Akin.IO;

/// <summary>NumPy arrays over streams that need not seek, such as the entries of an .npz archive.</summary>
internal static class Npy
{
    private const int BlockBytes = 1 << 14;

    /// <summary>Reads an array of any number type as T, saturating, with the last axis running fastest.</summary>
    public static (NpyHeader Header, T[] Values) Read<T>(Stream stream)
        where T : unmanaged, INumber<T>
    {
        NpyHeader header = NpyHeader.Read(stream);
        return (header, ReadAll<T>(stream, header));
    }

    /// <summary>Reads the values after a header, with the last axis running fastest. A complex one gives two.</summary>
    public static T[] ReadAll<T>(Stream stream, NpyHeader header)
        where T : unmanaged, INumber<T>
    {
        (long count, int parts) = (header.Count * header.Parts, header.Parts);
        header = parts == 1 ? header : header with { Kind = 'f', ItemBytes = header.ItemBytes / 2 };
        stream.Require(count * header.ItemBytes);
        if (count > Array.MaxLength)
        {
            throw new InvalidDataException($"The array has {count} values, and at most {Array.MaxLength} can be read.");
        }

        // Where the stream cannot vouch for the header, memory grows only as the values arrive.
        var values = new T[stream.CanSeek ? count : Math.Min(count, 1 << 20)];
        ReadNext<T>(stream, header, values);
        while (values.Length < count)
        {
            int done = values.Length;
            Array.Resize(ref values, (int)Math.Min(count, 4L * done));
            ReadNext(stream, header, values.AsSpan(done));
        }

        return header.FortranOrder && header.Shape.Length > 1 ? ReverseAxes(values, header.Shape, parts) : values;
    }

    /// <summary>Reads the next values in the order in which they are stored.</summary>
    public static void ReadNext<T>(Stream stream, NpyHeader header, Span<T> values)
        where T : unmanaged, INumber<T>
    {
        switch (header.Kind, header.ItemBytes)
        {
            case ('b' or 'u', 1): Convert<byte, T>(stream, header, values); break;
            case ('u', 2): Convert<ushort, T>(stream, header, values); break;
            case ('u', 4): Convert<uint, T>(stream, header, values); break;
            case ('u', 8): Convert<ulong, T>(stream, header, values); break;
            case ('i', 1): Convert<sbyte, T>(stream, header, values); break;
            case ('i', 2): Convert<short, T>(stream, header, values); break;
            case ('i', 4): Convert<int, T>(stream, header, values); break;
            case ('i', 8): Convert<long, T>(stream, header, values); break;
            case ('f', 2): Convert<Half, T>(stream, header, values); break;
            case ('f', 4): Convert<float, T>(stream, header, values); break;
            default: Convert<double, T>(stream, header, values); break;
        }
    }

    /// <summary>Writes an array whose last axis runs fastest. With no shape, it is a single number.</summary>
    public static void Write<T>(Stream stream, ReadOnlySpan<T> values, params int[] shape)
        where T : unmanaged, INumber<T> => Write(stream, values, HeaderOf<T>(shape));

    public static void Write<T>(Stream stream, ReadOnlySpan<T> values, NpyHeader header)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, header.Count * header.Parts);
        header.Write(stream);
        for (int done = 0, count; done < values.Length; done += count)
        {
            count = Math.Min(1 << 20, values.Length - done);
            stream.Write(MemoryMarshal.AsBytes(values.Slice(done, count)));
        }
    }

    /// <summary>The header for values of type T in the machine's byte order, for a caller that writes them piece by piece.</summary>
    public static NpyHeader HeaderOf<T>(params int[] shape)
        where T : unmanaged, INumber<T>
    {
        char kind = T.IsNaN(T.CreateSaturating(double.NaN)) ? 'f' : T.IsNegative(T.CreateSaturating(-1)) ? 'i' : 'u';
        return new NpyHeader(kind, Unsafe.SizeOf<T>(), shape);
    }

    private static void Convert<TStored, T>(Stream stream, NpyHeader header, Span<T> values)
        where TStored : unmanaged, INumber<TStored>
        where T : unmanaged, INumber<T>
    {
        Span<TStored> block = stackalloc TStored[BlockBytes / Unsafe.SizeOf<TStored>()];
        while (!values.IsEmpty)
        {
            Span<TStored> stored = typeof(TStored) == typeof(T)
                ? MemoryMarshal.Cast<T, TStored>(values[..Math.Min(1 << 20, values.Length)])
                : block[..Math.Min(block.Length, values.Length)];
            stream.ReadExactly(MemoryMarshal.AsBytes(stored));
            ByteOrder.Convert(MemoryMarshal.AsBytes(stored), header.ItemBytes, header.BigEndian);
            for (int i = 0; typeof(TStored) != typeof(T) && i < stored.Length; i++)
            {
                values[i] = T.CreateSaturating(stored[i]);
            }

            values = values[stored.Length..];
        }
    }

    private static T[] ReverseAxes<T>(T[] stored, int[] shape, int parts)
    {
        var values = new T[stored.Length];
        var steps = new long[shape.Length];
        var index = new int[shape.Length];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            steps[axis] = axis == 0 ? parts : steps[axis - 1] * shape[axis - 1];
        }

        for (long i = 0, from = 0; i < values.Length; i += parts)
        {
            (values[i], values[i + parts - 1]) = (stored[from], stored[from + parts - 1]);
            for (int axis = shape.Length - 1; axis >= 0; axis--)
            {
                from += steps[axis];
                if (++index[axis] < shape[axis])
                {
                    break;
                }

                from -= steps[axis] * shape[axis];
                index[axis] = 0;
            }
        }

        return values;
    }
}
