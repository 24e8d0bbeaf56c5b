using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// The positions of a cell whose window is an exact copy of the one to its left, or of the one above. Such a position ties with
/// that neighbour under any cost, and loses. Screenshots have millions of them, which would otherwise each be settled exactly.
/// </summary>
internal sealed unsafe class RepeatedWindows : IDisposable
{
    public const byte AsLeft = 1, AsAbove = 2;

    private readonly Plane<byte> flags;

    public RepeatedWindows(SamplePlanes scene, TemplateModel model, Box cell)
    {
        flags = new Plane<byte>(cell.Width, cell.Height).Clear();
        Mark(scene, model, cell, 1, 0, AsLeft);
        Mark(scene, model, cell, 0, 1, AsAbove);
    }

    /// <summary>Flags for a position, counted from the cell's corner.</summary>
    public byte this[int x, int y] => flags[x, y];

    /// <summary>Whether finding the copies is cheaper than settling so many positions.</summary>
    public static bool Pays(TemplateModel model, Box cell, long positions) =>
        positions * model.CyclesPerPosition > Cycles.OfRepeatMark * model.Covering(cell).Area;

    public void Dispose() => flags.Dispose();

    [MethodImpl(Jit.Kernel)]
    private void Mark(SamplePlanes scene, TemplateModel model, Box cell, int dx, int dy, byte flag)
    {
        Box pixels = model.Covering(cell);
        int skipped = pixels.X < dx ? 1 : 0, size = scene.Bytes is null ? sizeof(float) : 1;

        // For each column of positions, the last row of pixels that held a change.
        using var lastChange = new Scratch<int>(cell.Width);
        lastChange.Span.Fill(-1);
        using var changed = new Scratch<byte>(pixels.Width);
        for (int y = 0; y < pixels.Height; y++)
        {
            changed.Span.Fill(pixels.Y + y < dy ? (byte)1 : (byte)0);
            changed[0] |= (byte)skipped;
            for (int c = 0; c < scene.Channels && pixels.Y + y >= dy; c++)
            {
                byte* row = RowOf(scene, c, pixels.Y + y) + ((pixels.X + skipped) * size);
                byte* before = RowOf(scene, c, pixels.Y + y - dy) + ((pixels.X + skipped - dx) * size);
                int length = (pixels.Width - skipped) * size;
                for (int at = 0;
                    (at += new Span<byte>(row + at, length - at).CommonPrefixLength(new Span<byte>(before + at, length - at))) < length;
                    at++)
                {
                    changed.Pointer[skipped + (at / size)] = 1;
                }
            }

            byte* marks = y >= model.Height - 1 ? flags.Row(y - model.Height + 1) : null;
            for (int x = pixels.Width - 1, next = int.MaxValue; x >= 0; x--)
            {
                next = changed.Pointer[x] != 0 ? x : next;
                if (x < cell.Width)
                {
                    int last = lastChange.Pointer[x] = next - x < model.Width ? y : lastChange.Pointer[x];
                    if (marks is not null && y - last >= model.Height)
                    {
                        marks[x] |= flag;
                    }
                }
            }
        }
    }

    private static byte* RowOf(SamplePlanes scene, int channel, int y) =>
        scene.Bytes is null ? (byte*)scene.FloatRow(channel, y) : scene.ByteRow(channel, y);
}
