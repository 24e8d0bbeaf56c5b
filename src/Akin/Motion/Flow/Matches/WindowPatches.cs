using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// Lets <see cref="PatchSearch{TCost}"/> compare any window under any cost of block search, also between pixels. The frames are
/// padded with their edges, so that the window around pixel (x, y) is the block whose corner is there.
/// </summary>
internal sealed unsafe class WindowPatches : IDisposable
{
    private const int DefaultSide = 7;

    private readonly WindowSize window;
    private readonly SearchFrame[] frames;
    private readonly BlockCost[] costs;

    /// <summary>Compares the job's pictures, or else the squashed gradients if they are given.</summary>
    public WindowPatches(FlowJob job, Plane<ushort>? firstGradients, Plane<ushort>? secondGradients)
    {
        window = WindowSize.Resolve(job.Options.Window, DefaultSide, job.Width, job.Height);
        frames = [Padded(job, job.First, firstGradients), Padded(job, job.Second, secondGradients)];
        Cost cost = firstGradients is null ? job.Options.Cost : Cost.Sad;
        int side = Math.Max(window.Width, window.Height);
        costs = [new(frames[0], frames[1], cost, side), new(frames[1], frames[0], cost, side)];
    }

    public void Search(MatchGrid grid, int side, SearchPass pass, int top, int bottom)
    {
        using BlockProbe probe = costs[side].NewProbe();
        using BlockInterpolator? between = pass.Steps > 1 ? new(frames[1 - side], costs[side].MaxSide, pass.Steps) : null;
        new PatchSearch<ProbeCost>(grid, new(probe, frames[1 - side], between, window), pass).Run(top, bottom);
    }

    public void Dispose() => Array.ForEach(frames, frame => frame.Dispose());

    private SearchFrame Padded(FlowJob job, Picture picture, Plane<ushort>? gradients)
    {
        CommonFormat format = gradients is null ? CommonFormat.Of(job.First, job.Second) : new(SampleType.UInt8, Channels: 2);
        using SearchFrame? plain = gradients is null ? SearchFrame.From(picture, format, job.Work) : null;
        var padded = new SearchFrame(job.Width + window.Width - 1, job.Height + window.Height - 1, format);
        int pixel = padded.PixelBytes, last = job.Width - 1;
        for (int y = 0; y < padded.Height; y++)
        {
            int nearest = Math.Clamp(y - window.RadiusY, 0, job.Height - 1);
            var row = new Span<byte>(plain is null ? gradients!.Row(nearest) : plain.At(0, nearest), job.Width * pixel);
            row.CopyTo(new Span<byte>(padded.At(window.RadiusX, y), row.Length));
            for (int x = 0; x < window.RadiusX; x++)
            {
                row[..pixel].CopyTo(new Span<byte>(padded.At(x, y), pixel));
                row[(last * pixel)..].CopyTo(new Span<byte>(padded.At(padded.Width - 1 - x, y), pixel));
            }
        }

        return padded;
    }

    private readonly struct ProbeCost(BlockProbe probe, SearchFrame second, BlockInterpolator? between, WindowSize window) : IMatchCost
    {
        public void Load(int x, int y) => probe.Load(new Box(x, y, window.Width, window.Height));

        [MethodImpl(Jit.Inline)]
        public float Of(int dx, int dy, float limit)
        {
            nint stride = second.Stride;
            byte* samples = between is null
                ? second.At(probe.Block.X + dx, probe.Block.Y + dy)
                : between.Read(probe.Block, dx, dy, out stride);
            return (float)double.MinNative(probe.Against(samples, stride, limit), float.MaxValue);
        }
    }
}
