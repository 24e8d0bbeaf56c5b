using System.Runtime.CompilerServices;
using Akin.Compute;
using static Akin.Matching.ByteMatcher;

namespace Akin.Matching;

/// <summary>
/// The column sums of <see cref="CensusAndGradients"/> for a tile, in <see cref="Strips"/> of bytes.
/// Each term is computed once, and kept until its row leaves the window.
/// </summary>
internal sealed unsafe class ByteColumns<L, V>(Tile tile, int strip, int height) : IDisposable
    where L : struct, ILanes<V> where V : unmanaged
{
    private readonly int offsets = tile.Places.Length;
    private readonly Scratch<Pixels> first = new(strip), second = new(strip + tile.Places.Length - 1);
    private readonly Scratch<V> terms = new Scratch<V>((long)height * strip * tile.Places.Length).Clear();
    private readonly Scratch<V> sums = new Scratch<V>((long)(strip + 1) * Lanes.RoundUp(tile.Places.Length, Group)).Clear();
    private int oldest;

    /// <summary>The vectors from one group's sums to the next's.</summary>
    public nint GroupStride => (strip + 1) * Group;

    /// <summary>The first group's sums in a column of the strips. Column -1 is zero, and those from S on are the next lane's.</summary>
    [MethodImpl(Jit.Inline)]
    public V* At(int column) => column < strip
        ? sums.Pointer + ((column + 1) * Group)
        : (V*)((byte*)(sums.Pointer + (((column % strip) + 1) * Group)) + (column / strip));

    /// <summary>Moves down by a row, whose features come in 16-bit strips.</summary>
    public void Roll(V* firstRow, V* secondRow)
    {
        Split(firstRow, first);
        Split(secondRow, second);
        V* row = terms.Pointer + ((nint)oldest * strip * offsets);
        for (int start = 0; start < offsets; start += Group)
        {
            Pixels* other = second.Pointer + (tile.Step > 0 ? start : offsets - 1 - start);
            V* column = At(0) + (start / Group * GroupStride);
            RollGroup(first.Pointer, other, tile.Step * sizeof(Pixels), Math.Min(Group, offsets - start), row + (start * strip), column);
        }

        oldest = (oldest + 1) % height;
    }

    public void Dispose()
    {
        first.Dispose();
        second.Dispose();
        terms.Dispose();
        sums.Dispose();
    }

    [MethodImpl(Jit.Inline)]
    private static V GradientTerm(V own, V other, V cap) => L.Min<byte>(L.Abs<sbyte>(L.Subtract<byte>(own, other)), cap);

    [MethodImpl(Jit.Inline)]
    private static V CensusTerm(V own, V other, V bitCounts) => L.ShuffleBlocks(bitCounts, L.Xor(own, other));

    [MethodImpl(Jit.Kernel)]
    private void Split(V* features, Scratch<Pixels> target)
    {
        V low = L.Create((ushort)0xFF), nibble = L.Create((byte)15);
        V* next = features + (2 * strip);
        for (Pixels* pixels = target.Pointer, end = pixels + target.Length; pixels < end; pixels++, features += 2, next += 2)
        {
            V inner = L.Or(L.And(features[0], low), L.ShiftLeft<ushort>(next[0], 8));
            V outer = L.Or(L.ShiftRight<ushort>(features[0], 8), L.AndNot(next[0], low));
            pixels->Census0 = L.And(inner, nibble);
            pixels->Census1 = L.And(L.ShiftRight<ushort>(inner, 4), nibble);
            pixels->Census2 = L.And(outer, nibble);
            pixels->Census3 = L.And(L.ShiftRight<ushort>(outer, 4), nibble);
            pixels->Across = L.Or(L.And(features[1], low), L.ShiftLeft<ushort>(next[1], 8));
            pixels->Down = L.Or(L.ShiftRight<ushort>(features[1], 8), L.AndNot(next[1], low));
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void RollGroup(Pixels* u, Pixels* other, nint stepBytes, nint count, V* leaving, V* column)
    {
        V bitCounts = L.CountBitsInBytes(L.And(L.Indices<byte>(), L.Create((byte)15))), cap = L.Create(CensusAndGradients.Cap);
        for (Pixels* last = u + strip; u < last; u++, other++, column += Group)
        {
            V census0 = u->Census0, census1 = u->Census1, census2 = u->Census2, census3 = u->Census3, across = u->Across, down = u->Down;
            Pixels* v = other;
            for (V* sum = column, end = sum + count; sum < end; sum++, leaving++, v = (Pixels*)((byte*)v + stepBytes))
            {
                V inner = L.Add<byte>(CensusTerm(census0, v->Census0, bitCounts), CensusTerm(census1, v->Census1, bitCounts));
                V outer = L.Add<byte>(CensusTerm(census2, v->Census2, bitCounts), CensusTerm(census3, v->Census3, bitCounts));
                V gradients = L.Add<byte>(GradientTerm(across, v->Across, cap), GradientTerm(down, v->Down, cap));
                V term = L.Add<byte>(L.Add<byte>(inner, outer), gradients);
                *sum = L.Add<byte>(L.Subtract<byte>(term, *leaving), *sum);
                *leaving = term;
            }
        }
    }

    /// <summary>The census is cut into nibbles once for all offsets, so that counting its bits is one look-up for each.</summary>
    private struct Pixels
    {
        public V Census0, Census1, Census2, Census3, Across, Down;
    }
}
