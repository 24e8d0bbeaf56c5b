using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Marks small patches as holes. A patch is a set of trusted pixels joined by steps of at most one disparity between 4-neighbours.
/// Vector comparisons turn the map into bits, and a union-find then works on whole runs of pixels.
/// </summary>
internal static unsafe class Speckles
{
    /// <summary>A taller patch stays, however thin. So a band that sees this many rows beyond its own decides alone.</summary>
    public const int MaxHeight = 16;

    private const int BandHeight = 128;

    public static void Mark(Plane<float> map, Plane<byte> holes, int maxPixels, Work work)
    {
        // One spare word ends every row, so that a word's right neighbour always exists.
        int words = ((map.Width + 63) / 64) + 1;
        using var links = new Scratch<Links>((long)words * map.Height);
        work.Rows(map.Width, map.Height, (top, bottom) => Lanes.Run(new LinkRows(map, holes, links.Pointer, words, top, bottom)));
        work.Bands(map.Height, BandHeight, (top, bottom) => MarkBand(links.Pointer, words, holes, maxPixels, top, bottom));
    }

    [MethodImpl(Jit.Kernel)]
    private static void MarkBand(Links* links, int words, Plane<byte> holes, int maxPixels, int top, int bottom)
    {
        int first = Math.Max(0, top - MaxHeight), last = Math.Min(holes.Height, bottom + MaxHeight), count = 0;
        for (Links* word = links + ((long)first * words); word < links + ((long)last * words); word++)
        {
            count += BitOperations.PopCount(word->Starts);
        }

        using var scratch = new Scratch<Run>(count);
        Run* runs = scratch.Pointer;
        for (int y = first, above = 0, start = 0; y < last; y++)
        {
            Links* row = links + ((long)y * words);
            int end = ListRuns(row, words, y, runs, start);
            if (y > first)
            {
                JoinUpward(row, words, runs, start, above);
            }

            (above, start) = (start, end);
        }

        // A parent precedes its children, so one pass in order leaves every run pointing at its root, the patch's topmost run.
        for (int i = 0; i < count; i++)
        {
            Run* root = runs + (runs[i].Parent = runs[runs[i].Parent].Parent);
            root->Pixels += runs[i].Length + (runs[i].Y - root->Y >= MaxHeight ? maxPixels : 0);
            root->Pixels = Math.Min(root->Pixels, maxPixels + 1);
        }

        for (Run* run = runs; run < runs + count; run++)
        {
            if (runs[run->Parent].Pixels <= maxPixels && run->Y >= top && run->Y < bottom)
            {
                new Span<byte>(holes.Row(run->Y) + run->X, run->Length).Fill((byte)HoleReason.Ambiguous);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int ListRuns(Links* row, int words, int y, Run* runs, int next)
    {
        for (int w = 0, open = next; w < words - 1; w++)
        {
            for (ulong starts = row[w].Starts; starts != 0; starts &= starts - 1, next++)
            {
                runs[next] = new Run { Parent = next, X = (w * 64) + BitOperations.TrailingZeroCount(starts), Y = y };
            }

            for (ulong ends = row[w].Trusted & ~((row[w].Left >> 1) | (row[w + 1].Left << 63)); ends != 0; ends &= ends - 1, open++)
            {
                runs[open].Length = (w * 64) + BitOperations.TrailingZeroCount(ends) + 1 - runs[open].X;
            }
        }

        return next;
    }

    [MethodImpl(Jit.Inline)]
    private static void JoinUpward(Links* row, int words, Run* runs, int own, int above)
    {
        for (Links* word = row; word < row + words - 1; word++)
        {
            // A link repeats its left neighbour's if both rows run on there.
            Links* upper = word - words;
            for (ulong fresh = word->Up & ~((word->Up << 1) & word->Left & upper->Left); fresh != 0; fresh &= fresh - 1)
            {
                ulong upToHere = fresh ^ (fresh - 1);
                int a = Root(runs, own + BitOperations.PopCount(word->Starts & upToHere) - 1);
                int b = Root(runs, above + BitOperations.PopCount(upper->Starts & upToHere) - 1);
                runs[Math.Max(a, b)].Parent = Math.Min(a, b);
            }

            own += BitOperations.PopCount(word->Starts);
            above += BitOperations.PopCount(upper->Starts);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int Root(Run* runs, int run)
    {
        while (runs[run].Parent != run)
        {
            run = runs[run].Parent = runs[runs[run].Parent].Parent;
        }

        return run;
    }

    /// <summary>For 64 pixels: which are trusted, and which are joined to their left and upper neighbours.</summary>
    private struct Links
    {
        public ulong Trusted, Left, Up;

        public readonly ulong Starts => Trusted & ~Left;
    }

    private struct Run
    {
        public int Parent, X, Y, Length, Pixels;
    }

    private readonly struct LinkRows(Plane<float> map, Plane<byte> holes, Links* links, int words, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = top; y < bottom; y++)
            {
                float* own = map.Row(y), upper = map.Row(Math.Max(0, y - 1));
                byte* marks = holes.Row(y), upperMarks = holes.Row(Math.Max(0, y - 1));
                Links* word = links + ((long)y * words);
                ulong carry = 0;
                for (int x = 0, width = map.Width; x < width; x += 64, word++)
                {
                    ulong trusted = Trusted<L, V>(marks + x) & (ulong.MaxValue >> Math.Max(0, x + 64 - width)), left = 0, up = 0;
                    for (int i = 0; i < 64; i += L.Count<float>())
                    {
                        left |= Near<L, V>(own + x + i, own + x + i - 1) << i;
                        up |= Near<L, V>(own + x + i, upper + x + i) << i;
                    }

                    word->Trusted = trusted;
                    word->Left = left & trusted & ((trusted << 1) | carry);
                    word->Up = up & trusted & Trusted<L, V>(upperMarks + x);
                    carry = trusted >> 63;
                }

                *word = default;
            }
        }

        [MethodImpl(Jit.Inline)]
        private static ulong Near<L, V>(float* a, float* b) where L : struct, ILanes<V> where V : unmanaged =>
            L.MaskBits<float>(L.LessOrEqual<float>(L.Abs<float>(L.Subtract<float>(L.Load(a), L.Load(b))), L.Create(1f)));

        [MethodImpl(Jit.Inline)]
        private static ulong Trusted<L, V>(byte* marks) where L : struct, ILanes<V> where V : unmanaged
        {
            ulong bits = 0;
            for (int i = 0; i < 64; i += L.Count<byte>())
            {
                bits |= L.MaskBits<byte>(L.Equal<byte>(L.Load(marks + i), default)) << i;
            }

            return bits;
        }
    }
}
