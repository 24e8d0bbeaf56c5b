using System.Numerics;
using System.Runtime.InteropServices;

namespace Akin.Compute;

/// <summary>
/// Keeps pinned blocks between jobs, because the first touch of fresh memory costs more than most kernels.
/// Blocks are arrays of long, so that one can hold 16 GB.
/// </summary>
internal static class ScratchPool
{
    private const int RetainedBlocksLimit = 1024;

    // In a small container, idle blocks must not crowd out the caller's own arrays.
    private static readonly long RetainedBytesLimit = Math.Min(512L << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8);

    // Oldest first: a search from the end finds the block that is most likely still in cache.
    private static readonly List<long[]> Free = [];
    private static long retainedBytes;

    /// <summary>Makes tests hand out garbage, so that a kernel that counts on zeros fails.</summary>
    public static bool HandOutDirtyMemory { get; set; }

    public static long[] Rent(long bytes)
    {
        int length = SizeClass(bytes);
        long[] block = Take(length) ?? Allocate(length);
        if (HandOutDirtyMemory)
        {
            // As floats and as doubles these bits are NaN.
            block.AsSpan().Fill(unchecked((long)0xFFFDA5C3FFDB97E1));
        }

        return block;
    }

    public static void Return(long[] block)
    {
        lock (Free)
        {
            Free.Add(block);
            retainedBytes += 8L * block.Length;
            while (retainedBytes > RetainedBytesLimit || Free.Count > RetainedBlocksLimit)
            {
                retainedBytes -= 8L * Free[0].Length;
                Free.RemoveAt(0);
            }
        }
    }

    private static long[] Allocate(int length)
    {
        try
        {
            return HugePages.Allocate(length, pinned: true);
        }
        catch (OutOfMemoryException)
        {
            lock (Free)
            {
                Free.Clear();
                retainedBytes = 0;
            }

            // An ordinary collection keeps freed regions committed, and those still count against a cap.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            return HugePages.Allocate(length, pinned: true);
        }
    }

    private static long[]? Take(int length)
    {
        lock (Free)
        {
            Span<long[]> blocks = CollectionsMarshal.AsSpan(Free);
            for (int i = blocks.Length - 1; i >= 0; i--)
            {
                long[] block = blocks[i];
                if (block.Length == length)
                {
                    Free.RemoveAt(i);
                    retainedBytes -= 8L * length;
                    return block;
                }
            }
        }

        return null;
    }

    // Four classes for each doubling waste at most a quarter.
    private static int SizeClass(long bytes)
    {
        long length = Math.Max(128, (bytes + 7) / 8);
        long step = 1L << (BitOperations.Log2((ulong)length) - 2);
        long rounded = (length + step - 1) & -step;
        return rounded <= Array.MaxLength ? (int)rounded : throw new InsufficientMemoryException("The job needs a buffer of over 14 GB.");
    }
}
