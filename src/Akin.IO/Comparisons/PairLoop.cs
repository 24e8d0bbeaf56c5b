using System.Buffers.Binary;
using Akin.Compute;

namespace Akin.IO;

/// <summary>Works on pairs of files side by side, as many at once as fit in a budget of memory. A larger pair runs alone.</summary>
internal static class PairLoop
{
    // Two pictures, the maps of their changes and a diff.
    private const int BytesForPixel = 16;

    // What a file is taken to hold where only decoding would tell.
    private const int PixelsForPackedByte = 20;

    private static readonly long UsualBudget = Math.Min(1L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4);

    /// <summary>Calls the body with each index, and with the threads that the other pairs leave to it.</summary>
    public static void For(IReadOnlyList<FilePair> pairs, Work work, Action<int, Work> body, long? bytes = null)
    {
        long budget = bytes ?? UsualBudget, free = budget;
        object gate = new();
        var queue = new Lock();
        int done = 0;
        work.For(pairs.Count, i =>
        {
            long need = Math.Min(budget, BytesForPixel * Math.Max(Pixels(pairs[i].Expected), Pixels(pairs[i].Actual)));

            // Only the first in the queue waits for memory, so small pairs cannot starve a large one.
            lock (queue)
            {
                lock (gate)
                {
                    while (free < need)
                    {
                        Monitor.Wait(gate);
                    }

                    free -= need;
                }
            }

            try
            {
                work.Cancellation.ThrowIfCancellationRequested();
                long threads = Math.Max(work.Threads / pairs.Count, (long)(work.Threads * ((double)need / budget)));
                body(i, new Work((int)Math.Max(1, threads), work.Cancellation));
            }
            finally
            {
                lock (gate)
                {
                    free += need;
                    Monitor.Pulse(gate);
                }
            }

            work.Report((double)Interlocked.Increment(ref done) / pairs.Count);
        });
    }

    /// <summary>Exact for a PNG, and otherwise a guess from the file's length. A file that cannot be read is named later.</summary>
    private static long Pixels(string? path)
    {
        try
        {
            // A pipe has no length, and what is read from it is gone.
            if (path is null || new FileInfo(FilePaths.Resolve(path)) is not { Exists: true, Length: > 0 and var length })
            {
                return 0;
            }

            Span<byte> start = stackalloc byte[24];
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            start = start[..RandomAccess.Read(file, start, 0)];
            return Signatures.Detect(start) switch
            {
                PictureFormat.Png when start.Length == 24 && start[12..].StartsWith("IHDR"u8) => Side(start[16..]) * Side(start[20..]),
                PictureFormat.Bmp or PictureFormat.Netpbm or PictureFormat.Pfm or PictureFormat.Npy => length,
                _ => length * PixelsForPackedByte,
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return 0;
        }

        static long Side(ReadOnlySpan<byte> bytes) => Math.Min(BinaryPrimitives.ReadUInt32BigEndian(bytes), 1 << 26);
    }
}
