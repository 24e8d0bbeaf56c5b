using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>
/// A template as the scene's grid of blocks cuts it. The g² positions of a tile all cover the same inner blocks of the scene, and
/// differ in the phase at which the grid falls on the template. This holds the centre of the g² vectors of block means, and how far
/// the phases stray from it, so that one comparison with the centre bounds the whole tile.
/// </summary>
internal sealed unsafe class TemplateBlocks : IDisposable
{
    private readonly TemplateModel model;
    private readonly int level;

    public TemplateBlocks(TemplateModel model, int level)
    {
        (this.model, this.level) = (model, level);
        (Columns, Rows) = ((model.Width >> level) - 1, (model.Height >> level) - 1);
        Center = new Plane<float>(Columns, Rows * model.Channels).Clear();
        Used = new Plane<int>(Columns, Rows).Clear();
        for (int row = Rows - 1; row >= 0; row--)
        {
            for (int column = Columns - 1; column >= 0; column--)
            {
                if (IsUsable(model, level, column, row))
                {
                    (Used[column, row], First) = (-1, (column, row));
                    Count += model.Channels;
                }
            }
        }

        using var sliding = new Plane<float>(model.Width, model.Height * (model.Channels + 1));
        Lanes.Run(new SlidingBlocks(model.Samples, sliding, level));
        FindCenter(sliding);
        MeasurePhases(sliding);
    }

    /// <summary>Inner block (0, 0) is the scene's block (x + 1, y + 1) for tile (x, y).</summary>
    public int Columns { get; }

    public int Rows { get; }

    /// <summary>The centre less its <see cref="Origins"/>, with the channels one below the other, and 0 for unused blocks.</summary>
    public Plane<float> Center { get; }

    /// <summary>All bits set for the blocks that lie inside the mask at every phase.</summary>
    public Plane<int> Used { get; }

    public (int Column, int Row) First { get; }

    /// <summary>The number of means in use, over all channels.</summary>
    public int Count { get; }

    /// <summary>What each channel is measured from: black, the centre's own mean, or the template's, as the cost demands.</summary>
    public float[] Origins { get; private set; } = [];

    /// <summary>The centre's squared length.</summary>
    public double Energy { get; private set; }

    /// <summary>The greatest distance from the centre to a phase.</summary>
    public double Radius { get; private set; }

    /// <summary>The greatest angle between the centre and a phase.</summary>
    public double Cone { get; private set; }

    /// <summary>The range of the length of the details over the phases.</summary>
    public (double Least, double Most) Detail { get; private set; } = (double.PositiveInfinity, 0);

    /// <summary>The range of the angle whose tangent is the length of the details over the length of the means.</summary>
    public (double Least, double Most) Tilt { get; private set; } = (Math.PI / 2, 0);

    /// <summary>The least squared length of the inner part, means and details together.</summary>
    public double InnerEnergy { get; private set; } = double.PositiveInfinity;

    /// <summary>How far rounding may have moved the vector of means of float samples, for each unit of their magnitude.</summary>
    public double RoundingPerMagnitude => 6e-7 * (1 << level) * Math.Sqrt(Count);

    public static bool IsUsable(TemplateModel model, int level, int column, int row) =>
        model.Mask.Covers(new Box(1 + (column << level), 1 + (row << level), (2 << level) - 1, (2 << level) - 1));

    public void Dispose()
    {
        Center.Dispose();
        Used.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    private void FindCenter(Plane<float> sliding)
    {
        int size = 1 << level;
        double total = 0;
        using var columns = new Scratch<float>(model.Width);
        for (int line = 0; line < Center.Height; line++)
        {
            float* top = sliding.Row((line / Rows * model.Height) + 1 + (line % Rows * size)) + 1, center = Center.Row(line);
            int* used = Used.Row(line % Rows);
            Lanes.Run(new ColumnSums(top, sliding.Stride, size, Columns * size, columns.Pointer));
            for (int column = 0; column < Columns; column++)
            {
                float sum = 0;
                for (int i = 0; i < size; i++)
                {
                    sum += columns.Pointer[(column * size) + i];
                }

                total += center[column] = used[column] == 0 ? 0 : sum / (size * size);
            }
        }

        Origins = Array.ConvertAll(
            model.ChannelMeans, mean => (float)(model.IgnoresBrightness ? total / Count : model.IgnoresGain ? 0 : mean * size));
        double energy = 0;
        for (int line = 0; line < Center.Height; line++)
        {
            float* center = Center.Row(line);
            int* used = Used.Row(line % Rows);
            for (int column = 0; column < Columns; column++)
            {
                center[column] -= used[column] == 0 ? 0 : Origins[line / Rows];
                energy += (double)center[column] * center[column];
            }
        }

        Energy = energy;
    }

    [MethodImpl(Jit.Kernel)]
    private void MeasurePhases(Plane<float> sliding)
    {
        int size = 1 << level, length = Columns * size;
        using var sums = new Plane<float>(length, 4 * size).Clear();
        using var spread = new Plane<float>(length, 2).Clear();
        for (int line = 0; line < Center.Height; line++)
        {
            float* center = Center.Row(line), centers = spread.Row(0);
            int* used = Used.Row(line % Rows), useds = (int*)spread.Row(1);
            for (int x = 0; x < length; x++)
            {
                centers[x] = center[x >> level];
                useds[x] = used[x >> level];
            }

            int top = 1 + (line % Rows * size);
            float* details = line < Rows ? sliding.Row((model.Channels * model.Height) + top) + 1 : null;
            Lanes.Run(new PhaseSums(
                sliding.Row((line / Rows * model.Height) + top) + 1, details, sliding.Stride, Origins[line / Rows], spread, sums));
        }

        for (int phase = 0; phase < size * size; phase++)
        {
            float* row = sums.Row(4 * (phase >> level));
            double stray = 0, squares = 0, along = 0, detail = 0;
            for (int x = phase & (size - 1); x < length; x += size)
            {
                stray += row[x];
                squares += row[sums.Stride + x];
                along += row[(2 * sums.Stride) + x];
                detail += row[(3 * sums.Stride) + x];
            }

            AddPhase(stray, squares, along, detail);
        }
    }

    /// <summary>Takes in one phase, from the sums of e, e² and e c, for its offset e from the centre c, and its detail.</summary>
    private void AddPhase(double stray, double squares, double along, double detail)
    {
        // Each sum took one float addition for each row of blocks.
        double error = 1e-5 + (1.2e-7 * Center.Height), rounding = RoundingPerMagnitude * model.Samples.FloatMagnitude;
        double offset = Math.Max(0, squares - (model.IgnoresBrightness ? stray * stray / Count : 0));
        double energy = Math.Max(0, Energy + (2 * along) + offset), doubt = 2 * error * (Energy + squares);
        double shortest = Math.Max(0, Math.Sqrt(Math.Max(0, energy - doubt)) - rounding), longest = Math.Sqrt(energy + doubt) + rounding;
        double least = Math.Max(0, (Math.Sqrt(detail) * (1 - error)) - rounding), most = (Math.Sqrt(detail) * (1 + error)) + rounding;
        double radius = Math.Sqrt(offset + (error * squares)) + rounding + (2e-7 * Math.Sqrt(Energy + squares));
        double cosine = (Energy + along - doubt - (rounding * Math.Sqrt(Energy))) / (Math.Sqrt(Energy) * longest);

        Radius = Math.Max(Radius, radius);
        Cone = Math.Max(Cone, cosine > 0 ? Math.Acos(Math.Min(1, cosine)) : Math.PI);
        Detail = (Math.Min(Detail.Least, least), Math.Max(Detail.Most, most));
        Tilt = (Math.Min(Tilt.Least, Math.Atan2(least, longest)), Math.Max(Tilt.Most, Math.Atan2(most, shortest)));
        InnerEnergy = Math.Min(InnerEnergy, (shortest * shortest) + (least * least));
    }

    /// <summary>The means and details of the block at every pixel, not only on a grid, by doubling in place.</summary>
    private readonly struct SlidingBlocks(SamplePlanes samples, Plane<float> sliding, int level) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int height = samples.Height, channels = samples.Channels;
            sliding.Clear();
            for (int line = 0; line < channels * height; line++)
            {
                samples.ReadFloats(line / height, 0, line % height, 0, sliding.RowSpan(line));
            }

            nint next = height * sliding.Stride;
            for (int step = 1; step < 1 << level; step *= 2)
            {
                nint down = step * sliding.Stride, width = samples.Width - (2 * step) + 1;
                for (int y = 0; y <= height - (2 * step); y++)
                {
                    float* row = sliding.Row(y);
                    for (nint x = 0; x < width; x += L.Count<float>())
                    {
                        float* at = row + x, finer = at + (channels * next);
                        V detail = L.Add<float>(
                            L.Add<float>(L.Load(finer), L.Load(finer + step)),
                            L.Add<float>(L.Load(finer + down), L.Load(finer + down + step)));
                        for (int c = 0; c < channels; c++, at += next)
                        {
                            V mean = BlockPyramid.Merge<L, V>(
                                L.Load(at), L.Load(at + step), L.Load(at + down), L.Load(at + down + step), ref detail);
                            L.Store(mean, at);
                        }

                        L.Store(detail, finer);
                    }
                }
            }
        }
    }

    private readonly struct ColumnSums(float* top, nint stride, int rows, int count, float* sums) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (nint x = 0; x < count; x += L.Count<float>())
            {
                V sum = default;
                for (nint y = 0; y < rows; y++)
                {
                    sum = L.Add<float>(sum, L.Load(top + (y * stride) + x));
                }

                L.Store(sum, sums + x);
            }
        }
    }

    /// <summary>Adds one row of blocks to four sums for each vertical phase and each column.</summary>
    private readonly struct PhaseSums(
        float* means, float* details, nint stride, float origin, Plane<float> spread, Plane<float> sums) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint next = sums.Stride, width = sums.Width;
            float* centers = spread.Row(0), useds = spread.Row(1);
            for (int phase = 0; phase < sums.Height / 4; phase++)
            {
                float* mean = means + (phase * stride), sum = sums.Row(4 * phase);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    V center = L.Load(centers + x), used = L.Load(useds + x);
                    V stray = L.And(L.Subtract<float>(L.Subtract<float>(L.Load(mean + x), L.Create(origin)), center), used);
                    float* at = sum + x;
                    L.Store(L.Add<float>(L.Load(at), stray), at);
                    L.Store(L.MultiplyAdd<float>(stray, stray, L.Load(at + next)), at + next);
                    L.Store(L.MultiplyAdd<float>(stray, center, L.Load(at + (2 * next))), at + (2 * next));
                    if (details is not null)
                    {
                        V detail = L.And(L.Load(details + (phase * stride) + x), used);
                        L.Store(L.Add<float>(L.Load(at + (3 * next)), detail), at + (3 * next));
                    }
                }
            }
        }
    }
}
