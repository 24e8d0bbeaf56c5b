using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// One channel in scratch memory, the form in which kernels take pixels. Rows start on vector boundaries, so a whole vector may
/// be stored at any aligned column of a row. Rows and columns from -Border onward exist. It starts out as garbage.
/// </summary>
internal sealed unsafe class Plane<T> : IDisposable
    where T : unmanaged
{
    private readonly Scratch<T>? memory;

    public Plane(int width, int height, int border = 0)
    {
        int vector = Math.Max(1, Lanes.MaxBytes / sizeof(T)), left = Lanes.RoundUp(border, vector);
        (Width, Height, Border) = (width, height, border);
        Stride = left + Lanes.RoundUp(width + border, vector);

        // Rows a multiple of 2 KB apart would fight over the same few cache sets.
        Stride += Stride * sizeof(T) % 2048 == 0 ? vector : 0;
        memory = new Scratch<T>(Stride * (height + (2L * border)));
        Origin = memory.Pointer + (border * Stride) + left;
    }

    private Plane(T* origin, int width, int height, nint stride, int border)
    {
        Origin = origin;
        (Width, Height, Stride, Border) = (width, height, stride, border);
    }

    public int Width { get; }

    public int Height { get; }

    public int Border { get; }

    /// <summary>The elements from one row to the next.</summary>
    public nint Stride { get; }

    public T* Origin { get; }

    public ref T this[int x, int y]
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            Debug.Assert(x >= -Border && x < Width + Border);
            return ref Row(y)[x];
        }
    }

    [MethodImpl(Jit.Inline)]
    public T* Row(int y)
    {
        Debug.Assert(y >= -Border && y < Height + Border);
        return Origin + (y * Stride);
    }

    public Span<T> RowSpan(int y) => new(Row(y), Width);

    /// <summary>
    /// A view of some rows to read from, for as long as the plane is not disposed. It owns nothing, and its border is not filled.
    /// </summary>
    public Plane<T> Rows(int top, int height, int border = 0) => new(Row(top), Width, height, Stride, border);

    /// <summary>A view that reads the same memory as another type.</summary>
    public Plane<TOther> As<TOther>()
        where TOther : unmanaged =>
            new((TOther*)Origin, Width * sizeof(T) / sizeof(TOther), Height, Stride * sizeof(T) / sizeof(TOther), 0);

    /// <summary>Zeroes everything, the border and the padding too.</summary>
    public Plane<T> Clear()
    {
        memory!.Clear();
        return this;
    }

    /// <summary>Fills the border with the nearest pixel inside.</summary>
    public void ExtendEdges()
    {
        for (int y = 0; y < Height && Border > 0; y++)
        {
            T* row = Row(y);
            new Span<T>(row - Border, Border).Fill(row[0]);
            new Span<T>(row + Width, Border).Fill(row[Width - 1]);
        }

        int length = Width + (2 * Border);
        for (int i = 1; i <= Border; i++)
        {
            new Span<T>(Row(0) - Border, length).CopyTo(new Span<T>(Row(-i) - Border, length));
            new Span<T>(Row(Height - 1) - Border, length).CopyTo(new Span<T>(Row(Height - 1 + i) - Border, length));
        }
    }

    public void FillBorder(T value)
    {
        for (int y = -Border; y < Height + Border; y++)
        {
            bool isInside = (uint)y < (uint)Height;
            new Span<T>(Row(y) - Border, isInside ? Border : Border + Width).Fill(value);
            new Span<T>(Row(y) + Width, Border).Fill(value);
        }
    }

    /// <summary>A grey picture with a copy of the samples, which must be byte, ushort or float.</summary>
    public Picture ToPicture(Work? work = null)
    {
        Picture picture = Picture.Allocate(Width, Height, PixelLayout.Gray, Formats.SampleTypeOf<T>());
        (work ?? Work.OneThread).Rows(Width, Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                RowSpan(y).CopyTo(picture.WritableRow<T>(y));
            }
        });
        return picture;
    }

    /// <summary>A grey picture that views the samples, for as long as the plane is not disposed.</summary>
    public Picture AsPicture() =>
        Picture.FromPointer((nint)Origin, Width, Height, PixelLayout.Gray, Formats.SampleTypeOf<T>(), (int)Stride * sizeof(T));

    public void Dispose() => memory?.Dispose();
}

internal static class Planes
{
    /// <summary>Copies one channel of a picture at full scale, and extends its edges into the border.</summary>
    public static Plane<T> From<T>(Picture picture, Channel channel, Work work, int border = 0)
        where T : unmanaged, INumber<T>
    {
        var plane = new Plane<T>(picture.Width, picture.Height, border);
        work.Rows(picture.Width, picture.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                PixelRows.Read(picture, 0, y, channel, plane.RowSpan(y));
            }
        });
        plane.ExtendEdges();
        return plane;
    }
}
