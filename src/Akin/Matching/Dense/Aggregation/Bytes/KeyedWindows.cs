using System.Runtime.CompilerServices;
using Akin.Compute;
using static Akin.Matching.ByteMatcher;

namespace Akin.Matching;

/// <summary>
/// Slides the windows along <see cref="ByteColumns{L, V}"/>. A window's sum is held as a key: 32 times its cost, plus its offset's
/// number in its group. The least key then names the first offset of least cost, with no comparison and no selection.
/// The even bytes of a vector widen to the pixels j of the 16-bit strips, and the odd bytes to the pixels S + j.
/// </summary>
internal sealed unsafe class KeyedWindows<L, V> : IDisposable
    where L : struct, ILanes<V> where V : unmanaged
{
    /// <summary>The weights that pick one byte of each pair, as a part of a key.</summary>
    private const ushort EvenBytes = Group, OddBytes = Group << 8;

    private readonly AggregationJob job;
    private readonly Tile tile;
    private readonly int strip, offsets, reached;
    private readonly bool staysInside;
    private readonly WindowFacts<V>* firstFacts;
    private readonly Scratch<Halves> keys;
    private readonly Scratch<Target> targets;
    private readonly Scratch<Ends> ends;

    public KeyedWindows(AggregationJob job, Tile tile, int strip, WindowFacts<V>* firstFacts, WindowFacts<V>* secondFacts)
    {
        (this.job, this.tile, this.strip, offsets, reached) = (job, tile, strip, tile.Places.Length, (2 * strip) + Group - 1);
        this.firstFacts = firstFacts;
        staysInside = tile.Pixels.X + tile.Reach.X >= 0 && tile.Pixels.Right + tile.Reach.Right - 1 <= job.Bounds.Width;
        keys = new Scratch<Halves>(offsets);
        targets = new Scratch<Target>((long)Tiling.Parts(offsets, Group) * reached);
        ends = new Scratch<Ends>(2 * strip);
        for (int start = 0; start < offsets; start += Group)
        {
            Target* target = Targets(start);
            for (int j = 0; j < (2 * strip) + Count(start) - 1; j++)
            {
                target[j] = new Target { Key = L.Create(ushort.MaxValue), Penalty = secondFacts[Leftmost(start) + j].OutsidePenalty };
            }
        }

        for (int x = 0; job.Fits && x < 2 * strip * L.Count<ushort>(); x++)
        {
            // The offsets, counted from the tile's first, that match the two edges of the second picture.
            int column = tile.Pixels.X + x + job.Offsets[tile.Places[0]].Dx, lane = x / (2 * strip);
            int left = -column * tile.Step, right = (job.Bounds.Width - 1 - column) * tile.Step;
            Ends* pixel = ends.Pointer + (x % (2 * strip));
            ((ushort*)&pixel->First)[lane] = (ushort)(tile.Places[0] + Math.Clamp(Math.Min(left, right), 0, offsets - 1));
            ((ushort*)&pixel->Last)[lane] = (ushort)(tile.Places[0] + Math.Clamp(Math.Max(left, right), 0, offsets - 1));
        }
    }

    /// <summary>Finds the winners of the row whose windows the columns hold.</summary>
    public void Match(ByteColumns<L, V> columns, FitWinner<V>* forward, Winner<V>* reverse)
    {
        Begin(columns);
        if (job.Reverse is null)
        {
            Slide<OneWay>(columns, forward);
            return;
        }

        Slide<BothWays>(columns, forward);
        for (int start = 0; start < offsets; start += Group)
        {
            TakeTargets(Targets(start), (2 * strip) + Count(start) - 1, tile.Places[start], reverse + Leftmost(start));
        }
    }

    public void Dispose()
    {
        keys.Dispose();
        targets.Dispose();
        ends.Dispose();
    }

    /// <summary>Takes a group's least keys where they cost less. The groups come in order, so the earlier offset keeps a tie.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Keep(V key, V firstPlace, ref V least, ref V place)
    {
        V cost = L.ShiftRight<ushort>(key, GroupBits), wins = L.Less<short>(cost, L.Min<ushort>(least, L.Create((ushort)NoCost)));
        place = L.Select<ushort>(wins, L.Add<ushort>(firstPlace, L.And(key, L.Create((ushort)(Group - 1)))), place);
        least = L.Select<ushort>(wins, cost, least);
    }

    [MethodImpl(Jit.Kernel)]
    private static void TakeTargets(Target* target, int count, int firstPlace, Winner<V>* winner)
    {
        V first = L.Create((ushort)firstPlace);
        for (Target* end = target + count; target < end; target++, winner++)
        {
            Keep(target->Key, first, ref winner->Cost, ref winner->Place);
            target->Key = L.Create(ushort.MaxValue);
        }
    }

    [MethodImpl(Jit.Inline)]
    private int Count(int start) => Math.Min(Group, offsets - start);

    /// <summary>How far the leftmost offset of the group from a start lies right of the tile's leftmost.</summary>
    private int Leftmost(int start) => tile.Step > 0 ? start : offsets - start - Count(start);

    [MethodImpl(Jit.Inline)]
    private Target* Targets(int start) => targets.Pointer + (start / Group * reached);

    /// <summary>The keys of all columns but the last of each strip's first window.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Begin(ByteColumns<L, V> columns)
    {
        int halo = job.Window.Width - 1;
        V** first = stackalloc V*[halo];
        for (int j = 0; j < halo; j++)
        {
            first[j] = columns.At(j);
        }

        V evenBytes = L.Create(EvenBytes), oddBytes = L.Create(OddBytes), one = L.Create((ushort)1);
        Halves* key = keys.Pointer;
        for (int start = 0; start < offsets; start += Group)
        {
            V number = default;
            for (nint at = start / Group * columns.GroupStride, end = at + Count(start); at < end; at++, key++)
            {
                // A window's width is odd, so these columns come in pairs.
                V even = number, odd = number;
                for (V** column = first, last = first + halo; column < last; column += 2)
                {
                    V a = L.Load(column[0] + at), b = L.Load(column[1] + at);
                    even = L.Add<ushort>(even, L.Add<ushort>(L.MultiplyAddBytePairs(a, evenBytes), L.MultiplyAddBytePairs(b, evenBytes)));
                    odd = L.Add<ushort>(odd, L.Add<ushort>(L.MultiplyAddBytePairs(a, oddBytes), L.MultiplyAddBytePairs(b, oddBytes)));
                }

                key->Even = even;
                key->Odd = odd;
                number = L.Add<ushort>(number, one);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Slide<TGoal>(ByteColumns<L, V> columns, FitWinner<V>* forward)
        where TGoal : struct
    {
        for (int j = 0; j < strip; j++)
        {
            V* entering = columns.At(j + job.Window.Width - 1), leaving = columns.At(j - 1);
            for (int start = 0; start < offsets; start += Group, entering += columns.GroupStride, leaving += columns.GroupStride)
            {
                Target* target = Targets(start) + j + (tile.Step > 0 ? 0 : Count(start) - 1);
                if (staysInside)
                {
                    SlideGroup<TGoal, Inside>(entering, leaving, start, target, firstFacts + j, forward + j);
                }
                else
                {
                    SlideGroup<TGoal, AtEdge>(entering, leaving, start, target, firstFacts + j, forward + j);
                }
            }

            if (job.Fits)
            {
                Halves* fromZero = keys.Pointer - tile.Places[0];
                V last = L.Create((ushort)tile.Places[^1]);
                Beside(&fromZero->Even, last, forward + j);
                Beside(&fromZero->Odd, last, forward + strip + j);
            }
        }

        if (job.Fits)
        {
            FinishFits(forward);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void SlideGroup<TGoal, TPlace>(V* entering, V* leaving, int start, Target* target, WindowFacts<V>* own, FitWinner<V>* winner)
        where TGoal : struct where TPlace : struct
    {
        V leastEven = L.Create(ushort.MaxValue), leastOdd = leastEven, evenPenalty = own->OutsidePenalty;
        V oddPenalty = own[strip].OutsidePenalty, evenBytes = L.Create(EvenBytes), oddBytes = L.Create(OddBytes);
        nint toLeaving = (nint)leaving - (nint)entering, step = tile.Step * sizeof(Target), toOdd = strip * sizeof(Target);
        for (Halves* key = keys.Pointer + start, end = key + Count(start); key < end; key++, entering++)
        {
            V added = L.Load(entering), removed = L.Load((byte*)entering + toLeaving);
            V even = L.Subtract<ushort>(L.MultiplyAddBytePairs(added, evenBytes), L.MultiplyAddBytePairs(removed, evenBytes));
            V odd = L.Subtract<ushort>(L.MultiplyAddBytePairs(added, oddBytes), L.MultiplyAddBytePairs(removed, oddBytes));
            key->Even = even = L.Add<ushort>(even, key->Even);
            key->Odd = odd = L.Add<ushort>(odd, key->Odd);
            Target* oddTarget = (Target*)((byte*)target + toOdd);
            leastEven = L.Min<ushort>(leastEven, typeof(TPlace) == typeof(Inside) ? even : L.Max<ushort>(even, target->Penalty));
            leastOdd = L.Min<ushort>(leastOdd, typeof(TPlace) == typeof(Inside) ? odd : L.Max<ushort>(odd, oddTarget->Penalty));
            if (typeof(TGoal) == typeof(BothWays))
            {
                target->Key = L.Min<ushort>(L.Max<ushort>(even, evenPenalty), target->Key);
                oddTarget->Key = L.Min<ushort>(L.Max<ushort>(odd, oddPenalty), oddTarget->Key);
            }

            target = (Target*)((byte*)target + step);
        }

        V first = L.Create((ushort)tile.Places[start]);
        Keep(leastEven, first, ref winner->Cost, ref winner->Place);
        Keep(leastOdd, first, ref winner[strip].Cost, ref winner[strip].Place);
    }

    /// <summary>Looks up the keys on both sides of each winner, while they are still those of its window.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Beside(V* keysFromZero, V lastPlace, FitWinner<V>* winner)
    {
        // A winner at an end reads the scratch memory's slack, and a pixel with no winner reads the last offset.
        winner->Previous = L.Min<ushort>(winner->Place, lastPlace);
        ushort* lane = (ushort*)keysFromZero, end = lane + L.Count<ushort>();
        for (; lane < end; lane += 2, winner = (FitWinner<V>*)((ushort*)winner + 2))
        {
            ushort* place = (ushort*)&winner->Previous, before = (ushort*)&winner->Before, after = (ushort*)&winner->After;
            Halves* even = (Halves*)lane + place[0], odd = (Halves*)(lane + 1) + place[1];
            before[0] = *(ushort*)(even - 1);
            after[0] = *(ushort*)(even + 1);
            before[1] = *(ushort*)(odd - 1);
            after[1] = *(ushort*)(odd + 1);
        }
    }

    /// <summary>Turns those keys into costs. It is a later loop, because a vector cannot be read at once from many small stores.</summary>
    [MethodImpl(Jit.Kernel)]
    private void FinishFits(FitWinner<V>* winner)
    {
        for (Ends* range = ends.Pointer, end = range + ends.Length; range < end; range++, winner++)
        {
            winner->Before = L.Or(L.ShiftRight<ushort>(winner->Before, GroupBits), L.Equal<ushort>(winner->Place, range->First));
            winner->After = L.Or(L.ShiftRight<ushort>(winner->After, GroupBits), L.Equal<ushort>(winner->Place, range->Last));
        }
    }

    /// <summary>A tile all of whose matches lie inside the second picture needs no penalties for them.</summary>
    private readonly struct Inside;

    private readonly struct AtEdge;

    private struct Halves
    {
        public V Even, Odd;
    }

    /// <summary>A vector of pixels of the second picture: the least key of one group that reached them, and their penalty.</summary>
    private struct Target
    {
        public V Key, Penalty;
    }

    /// <summary>The first and the last of the tile's places that keep each pixel's match inside the second picture.</summary>
    private struct Ends
    {
        public V First, Last;
    }
}
