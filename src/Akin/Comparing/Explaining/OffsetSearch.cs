using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>A guess that the content around a probe of the actual picture came from dx to the left and dy above.</summary>
internal readonly record struct Offset(Box Probe, int Dx, int Dy);

/// <summary>
/// Matches small probes from the changed parts of the actual picture in the expected one. Pages repeat themselves, so a probe
/// often fits in many places. Changed cells from all over the picture then vote for the offset that suits them too.
/// </summary>
internal sealed unsafe class OffsetSearch(PixelPair pair, Box area, Work work) : IDisposable
{
    private const int ProbeSide = 32, MostProbes = 16, MostLooks = 256, MostFits = 256, MostVoters = 128;

    // In levels: the least step that makes an edge, and the most by which a copy may be off after lossy coding.
    private const int Edge = 24, Slack = 16;

    // Whatever moved has left changes where it was, unless the actual picture ends before that place.
    private readonly Box sceneBox = pair.WholeExpected.Bounds.Intersect(new Box(
        area.X - ProbeSide,
        area.Y - ProbeSide,
        pair.WholeExpected.Width > pair.Width ? int.MaxValue : area.Width + (2 * ProbeSide),
        pair.WholeExpected.Height > pair.Height ? int.MaxValue : area.Height + (2 * ProbeSide)));

    private readonly HashSet<(int, int)> rejected = [(0, 0)];
    private Plane<byte>? scene;
    private int looks, probes;

    /// <summary>The next offset worth trying on the changes that are left, or null.</summary>
    public Offset? Next(ChangeMap changes)
    {
        // Noise and shifts of colour are weaker than an edge, and end here at no cost.
        List<Change> cells = changes.Cells(least: Edge);
        for (int left = cells.Count; left > 0 && !sceneBox.IsEmpty && looks < MostLooks && probes < MostProbes; left--)
        {
            Box cell = cells[(int)(HaltonRectangles.RadicalInverse(++looks, 2) * cells.Count)].Box;
            Box probe = changes.Bounds.Intersect(new Box(cell.X - (ProbeSide / 4), cell.Y - (ProbeSide / 4), ProbeSide, ProbeSide));
            if (Landmarks(probe) is not { } landmarks)
            {
                continue;
            }

            probes++;
            scene ??= Luma(pair.WholeExpected, sceneBox, work);
            List<Offset> fits = Lanes.Run(new Scan(scene, sceneBox, probe, landmarks, [])).Fits;
            fits.RemoveAll(fit => rejected.Contains((fit.Dx, fit.Dy)));
            if (fits.Count > 0 && Elect(fits, cells, scene) is { } best)
            {
                return best;
            }
        }

        return null;
    }

    public void Reject(Offset offset) => rejected.Add((offset.Dx, offset.Dy));

    public void Dispose() => scene?.Dispose();

    private static Plane<byte> Luma(Picture picture, Box box, Work work)
    {
        var plane = new Plane<byte>(box.Width, box.Height);
        work.Rows(box.Width, box.Height, (top, bottom) =>
        {
            using var pixels = new Scratch<uint>(box.Width);
            for (int y = top; y < bottom; y++)
            {
                SeenPixels.Read(picture, box.X, box.Y + y, box.Width, pixels.Pointer);
                SeenPixels.Luma(pixels.Pointer, box.Width, plane.Row(y));
            }
        });
        return plane;
    }

    /// <summary>The darkest and lightest pixel of each 4 x 4 block, strongest contrast first. Null if edges do not run both ways.</summary>
    [MethodImpl(Jit.Kernel)]
    private Landmark[]? Landmarks(Box probe)
    {
        using Plane<byte> luma = Luma(pair.WholeActual, probe, work.Serial);
        var blocks = new List<(Landmark Dark, Landmark Light)>();
        int across = 0, down = 0;
        for (int top = 1; top + 4 <= probe.Height; top += 4)
        {
            for (int left = 1; left + 4 <= probe.Width; left += 4)
            {
                Landmark dark = new(left, top, luma[left, top]), light = dark;
                for (int i = 0; i < 16; i++)
                {
                    var at = new Landmark(left + (i % 4), top + (i / 4), luma[left + (i % 4), top + (i / 4)]);
                    (dark, light) = (at.Luma < dark.Luma ? at : dark, at.Luma > light.Luma ? at : light);
                    across += Math.Abs(at.Luma - luma[at.X - 1, at.Y]) >= Edge ? 1 : 0;
                    down += Math.Abs(at.Luma - luma[at.X, at.Y - 1]) >= Edge ? 1 : 0;
                }

                blocks.Add((dark, light));
            }
        }

        return Math.Min(across, down) < 6
            ? null
            : [.. blocks.OrderBy(block => block.Dark.Luma - block.Light.Luma).SelectMany(block => new[] { block.Dark, block.Light })];
    }

    /// <summary>The fit under which the most changed cells are found in the scene. Of equals, the shortest move wins.</summary>
    [MethodImpl(Jit.Kernel)]
    private Offset? Elect(List<Offset> fits, List<Change> cells, Plane<byte> scene)
    {
        int voters = Math.Min(MostVoters, cells.Count);
        int[] votes = new int[fits.Count];
        for (int i = 0; i < voters; i++)
        {
            Box cell = cells[(int)((long)i * cells.Count / voters)].Box;
            using Plane<byte> luma = Luma(pair.WholeActual, cell, work.Serial);
            for (int f = 0; f < fits.Count; f++)
            {
                Box source = cell with { X = cell.X - fits[f].Dx - sceneBox.X, Y = cell.Y - fits[f].Dy - sceneBox.Y };
                bool fit = new Box(0, 0, scene.Width, scene.Height).Contains(source);
                for (int y = 0; fit && y < cell.Height; y++)
                {
                    for (int x = 0; fit && x < cell.Width; x++)
                    {
                        fit = Math.Abs(luma[x, y] - scene[source.X + x, source.Y + y]) <= Slack;
                    }
                }

                votes[f] += fit ? 1 : 0;
            }
        }

        int best = Enumerable.Range(0, fits.Count).MinBy(f => (-votes[f], Math.Abs(fits[f].Dx) + Math.Abs(fits[f].Dy)));
        return votes[best] >= 2 ? fits[best] : null;
    }

    private readonly record struct Landmark(int X, int Y, byte Luma);

    /// <summary>Lists the places where every landmark fits, from the nearest row outward. Most places fall at the first two.</summary>
    private readonly record struct Scan(Plane<byte> Scene, Box SceneBox, Box Probe, Landmark[] Landmarks, List<Offset> Fits) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int columns = Scene.Width - Probe.Width + 1, rows = Scene.Height - Probe.Height + 1, n = L.Count<byte>();
            int middle = Math.Clamp(Probe.Y - SceneBox.Y, 0, Math.Max(0, rows - 1));
            nint stride = Scene.Stride;
            Landmark[] landmarks = Landmarks;
            (Landmark dark, Landmark light) = (landmarks[0], landmarks[1]);
            for (int turn = 0; turn < 2 * rows && Fits.Count < MostFits; turn++)
            {
                int y = middle + (turn % 2 == 0 ? turn / 2 : -(turn + 1) / 2);
                byte* row = Scene.Origin + (y * stride);
                for (int x = 0; (uint)y < (uint)rows && x < columns; x += n)
                {
                    ulong alive = Fit<L, V>(row + x, stride, dark) & Fit<L, V>(row + x, stride, light);
                    if (alive == 0)
                    {
                        continue;
                    }

                    alive &= ulong.MaxValue >> (64 - Math.Min(n, columns - x));
                    for (int i = 2; alive != 0 && i < landmarks.Length; i += 2)
                    {
                        alive &= Fit<L, V>(row + x, stride, landmarks[i]) & Fit<L, V>(row + x, stride, landmarks[i + 1]);
                    }

                    for (; alive != 0 && Fits.Count < MostFits; alive &= alive - 1)
                    {
                        int column = SceneBox.X + x + BitOperations.TrailingZeroCount(alive);
                        Fits.Add(new Offset(Probe, Probe.X - column, Probe.Y - SceneBox.Y - y));
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static ulong Fit<L, V>(byte* corner, nint stride, Landmark landmark) where L : struct, ILanes<V> where V : unmanaged
        {
            V wanted = L.Create(landmark.Luma), seen = L.Load(corner + (landmark.Y * stride) + landmark.X);
            V distance = L.ByteDistances(wanted, seen);
            return L.MaskBits<byte>(L.LessOrEqual<byte>(distance, L.Create((byte)Slack)));
        }
    }
}
