using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// The pixels of one picture whose matches fail the forward-backward check, filed under a hash of their patches. A small, fast object
/// vanishes on the coarse levels, and a random search seldom hits it. But it is a stray in both pictures, and there its hashes meet.
/// </summary>
internal sealed unsafe class StrayIndex : IDisposable
{
    private readonly Scratch<(int X, int Y)> table = new(1 << 16);

    /// <summary>Files the strays of a picture, given its gradients, its own matches and those of the other picture.</summary>
    public StrayIndex(Plane<ushort> gradients, MatchGrid own, MatchGrid other)
    {
        Strays = MatchCheck.Strays(own, other, steps: 1, Work.OneThread);
        Hashes = new Plane<ushort>(gradients.Width, gradients.Height);
        Lanes.Run(new Hasher(gradients, Hashes));
        File(own.CellBits);
    }

    /// <summary>1 for each cell that is a stray.</summary>
    public Plane<byte> Strays { get; }

    /// <summary>For each pixel, the signs of the gradients at eight places around it.</summary>
    public Plane<ushort> Hashes { get; }

    /// <summary>The last stray pixel with this hash. X is negative if there is none.</summary>
    [MethodImpl(Jit.Inline)]
    public (int X, int Y) Find(ushort hash) => table[hash];

    public void Dispose()
    {
        table.Dispose();
        Strays.Dispose();
        Hashes.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    private void File(int cellBits)
    {
        table.Span.Fill((-1, -1));
        for (int y = 0; y < Hashes.Height; y++)
        {
            byte* strays = Strays.Row(y >> cellBits);
            ushort* hashes = Hashes.Row(y);
            for (int column = 0; column < Strays.Width; column++)
            {
                for (int x = column << cellBits; strays[column] != 0 && x < Math.Min(Hashes.Width, (column + 1) << cellBits); x++)
                {
                    table[hashes[x]] = (x, y);
                }
            }
        }
    }

    private readonly struct Hasher(Plane<ushort> gradients, Plane<ushort> hashes) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint down = 2 * gradients.Stride, width = gradients.Width;
            ReadOnlySpan<nint> places = [-down - 2, -down, 2 - down, -2, 2, down - 2, down, down + 2];
            for (int y = 0; y < gradients.Height; y++)
            {
                ushort* row = gradients.Row(y), target = hashes.Row(y);
                for (nint x = 0; x < width; x += L.Count<ushort>())
                {
                    V hash = default;
                    foreach (nint place in places)
                    {
                        hash = L.Or(L.ShiftRight<ushort>(hash, 1), L.And(L.Load(row + x + place), L.Create((ushort)0x8080)));
                    }

                    L.Store(hash, target + x);
                }
            }
        }
    }
}
