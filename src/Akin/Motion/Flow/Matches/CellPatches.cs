using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// The patches of one picture's cells on one level. Where the field is steep, a patch is redrawn once as it should look in the other
/// picture, so that a comparison stays a plain sum of absolute differences.
/// </summary>
internal sealed unsafe class CellPatches(Plane<ushort> from, Plane<ushort> to, MatchGrid grid) : IDisposable
{
    private const int Side = GradientPatches.Side, Area = Side * Side;

    private readonly Scratch<ushort> shaped = new((long)grid.Width * grid.Height * Area);

    public Plane<ushort> From => from;

    public Plane<ushort> To => to;

    public MatchGrid Grid => grid;

    /// <summary>What each patch costs against a plain one.</summary>
    public Plane<ushort> Energies { get; } = new(grid.Width, grid.Height);

    /// <summary>Not 0 for the cells that still search.</summary>
    public Plane<byte> Open { get; } = new(grid.Width, grid.Height);

    /// <summary>Under lesser slopes, no corner of a patch moves by half a pixel.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool IsSteep(Slopes slopes) => slopes.Size >= 20;

    [MethodImpl(Jit.Inline)]
    public ushort* Shaped(int column, int row) => shaped.Pointer + ((((nint)row * grid.Width) + column) * Area);

    /// <summary>Takes the pixels that the slopes carry to the patch's places, and turns their gradients with them.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Shape<L, V>(int column, int row, Slopes slopes) where L : struct, ILanes<V> where V : unmanaged
    {
        float xx = 1 + (slopes.XX * Slopes.Unit), xy = slopes.XY * Slopes.Unit, yx = slopes.YX * Slopes.Unit;
        float yy = 1 + (slopes.YY * Slopes.Unit), scale = 1 / Math.Max(0.1f, (xx * yy) - (xy * yx));
        int* offsets = stackalloc int[Area];
        for (int i = 0; i < Area; i += L.Count<int>())
        {
            V index = L.Add<int>(L.Indices<int>(), L.Create(i)), middle = L.Create(Side / 2);
            V x = L.Int32ToSingle(L.Subtract<int>(L.And(index, L.Create(Side - 1)), middle));
            V y = L.Int32ToSingle(L.Subtract<int>(L.ShiftRight<int>(index, 3), middle));
            V down = L.Multiply<int>(Nearest<L, V>(x, -yx * scale, y, xx * scale), L.Create((int)from.Stride));
            L.Store(L.Add<int>(Nearest<L, V>(x, yy * scale, y, -xy * scale), down), offsets + i);
        }

        ushort* center = from.Row(grid.PixelY(row)) + grid.PixelX(column), patch = Shaped(column, row);
        for (int i = 0; i < Area; i += 4)
        {
            (patch[i], patch[i + 1]) = (center[offsets[i]], center[offsets[i + 1]]);
            (patch[i + 2], patch[i + 3]) = (center[offsets[i + 2]], center[offsets[i + 3]]);
        }

        // The turn that is nearest to the slopes, in 128ths. A gradient is at most 127 long, so the products fit 16 bits.
        float length = 128 / MathF.Sqrt(((xx + yy) * (xx + yy)) + ((yx - xy) * (yx - xy)));
        V cos = L.Create((short)((xx + yy) * length)), sin = L.Create((short)((yx - xy) * length)), half = L.Create((short)128);
        V rounding = L.Create((short)((128 * 128) + 64));
        for (int i = 0; i < Area; i += L.Count<ushort>())
        {
            V both = L.Load(patch + i);
            V gx = L.Subtract<short>(L.And(both, L.Create((short)255)), half), gy = L.Subtract<short>(L.ShiftRight<ushort>(both, 8), half);
            V across = L.Add<short>(L.Subtract<short>(L.Multiply<short>(gx, cos), L.Multiply<short>(gy, sin)), rounding);
            V down = L.Add<short>(L.Add<short>(L.Multiply<short>(gx, sin), L.Multiply<short>(gy, cos)), rounding);
            L.Store(L.Or(L.ShiftRight<ushort>(across, 7), L.ShiftLeft<ushort>(L.ShiftRight<ushort>(down, 7), 8)), patch + i);
        }
    }

    /// <summary>Takes over the redrawn cells of a trial that are trusted there.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Adopt(CellPatches trial, Plane<float> trust)
    {
        for (int y = 0; y < grid.Height; y++)
        {
            for (int x = 0; x < grid.Width; x++)
            {
                if (trust[x, y] > 0)
                {
                    (grid.Row(y)[x], Energies[x, y], Open[x, y]) = (trial.Grid.Row(y)[x], trial.Energies[x, y], 1);
                    new Span<ushort>(trial.Shaped(x, y), Area).CopyTo(new Span<ushort>(Shaped(x, y), Area));
                }
            }
        }
    }

    /// <summary>
    /// Two patches of pure noise cost √2 times what one costs against a plain patch, and the best of many still about 1.15 times.
    /// So a match says something only if it costs less, whatever the level of the noise.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public void MarkEvidence()
    {
        Plane<byte> evidence = grid.Evidence ??= new(grid.Width, grid.Height);
        for (int y = 0; y < grid.Height; y++)
        {
            GridMatch* row = grid.Row(y);
            ushort* energy = Energies.Row(y);
            byte* marks = evidence.Row(y);
            for (int x = 0, width = grid.Width; x < width; x++)
            {
                float share = (row[x].Cost + 1) / (energy[x] + 0.01f);
                marks[x] = (byte)float.ConvertToIntegerNative<int>(float.MaxNative(0, 109 - (100 * share)));
            }
        }
    }

    public void Dispose()
    {
        shaped.Dispose();
        Energies.Dispose();
        Open.Dispose();
    }

    [MethodImpl(Jit.Inline)]
    private static V Nearest<L, V>(V x, float perX, V y, float perY) where L : struct, ILanes<V> where V : unmanaged
    {
        V place = L.Round(L.AddProduct(x, L.Create(perX), L.Multiply<float>(y, L.Create(perY))));
        return L.TruncateToInt32(L.Min<float>(L.Max<float>(place, L.Create(-1f * Side)), L.Create(1f * Side)));
    }
}
