using System.Text;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>Splits a semi-global job into shares of its fixed strips, and joins them into the very bytes of a single run.</summary>
internal static class StereoShares
{
    /// <summary>Counts the changes to a job's bytes. Shares from before one must not be joined with those from after it.</summary>
    private const int Revision = 3;

    private static uint Version =>
        Checksum.Add(Checksum.Start, Encoding.UTF8.GetBytes($"{typeof(StereoShares).Assembly.GetName().Version}/{Revision}"));

    /// <summary>Computes the share with this number, from 1 to the count.</summary>
    public static StereoShare Match(
        Picture left, Picture right, StereoOptions options, int number, int count, CancellationToken cancellation = default)
    {
        if (number < 1 || number > count || count > SharedJob.MaxCount)
        {
            throw new ArgumentException($"There is no share {number}/{count}. Count from 1, and to {SharedJob.MaxCount} at most.");
        }

        if (options.WithRight || options.WithCosts || options.WithConfidence)
        {
            throw new ArgumentException("A share holds only disparities and reasons. For the other maps, run the job whole.");
        }

        if (options.Method != StereoMethod.SemiGlobal)
        {
            throw new ArgumentException("Only the method sgm can be split into tiles. Use that method, or run the job whole.");
        }

        (StereoJob job, PairSurvey? survey, _) = StereoMatcher.Prepare(left, right, options, null, cancellation);
        ulong pixels = ((ulong)Checksum.Of(left) << 32) | Checksum.Of(job.Right);
        var shared = new SharedJob(job.Width, job.Height, count, job.Range, options.Raw, options.KeepHoles, pixels, Version)
        {
            IsColor = left.IsColor,
        };
        (int top, int bottom) = shared.RowsOf(number);
        StereoMaps? maps = top < bottom ? MatchRows(job, survey!, top, bottom) : null;
        return new StereoShare(shared, number, maps) { Warnings = StereoMatcher.Warnings(job, survey), Alignment = survey!.Alignment };
    }

    /// <summary>Joins shares that come in any order.</summary>
    public static StereoMaps Merge(StereoShare[] shares)
    {
        SharedJob job = shares.Length > 0 ? shares[0].Job : throw new ArgumentException("There are no shares to join.");
        var names = new string?[job.Count + 1];
        foreach (StereoShare share in shares)
        {
            if (Difference(job, share.Job) is { } difference)
            {
                throw new ArgumentException($"{Name(share)} is from another job than {Name(shares[0])}: {difference}. Compute it again.");
            }

            names[share.Number] = names[share.Number] is { } first
                ? throw new ArgumentException(
                    $"Share {share.Number}/{job.Count} is doubled: {first} and {Name(share)}. Give each share once.")
                : Name(share);
        }

        int[] missing = [.. Enumerable.Range(1, job.Count).Where(number => names[number] is null)];
        if (missing.Length > 0)
        {
            string list = string.Join(", ", missing.Take(10)) + (missing.Length > 10 ? $" and {missing.Length - 10} more" : "");
            throw new ArgumentException(
                $"Of {job.Count} shares, these are missing: {list}. Compute them, and give all the shares at once.");
        }

        return new StereoMaps(Join(SampleType.Float32, maps => maps.Disparity))
        {
            Reasons = job.Raw ? null : Join(SampleType.UInt8, maps => maps.Reasons!),
        };

        Picture Join(SampleType type, Func<StereoMaps, Picture> part)
        {
            var whole = Picture.Allocate(job.Width, job.Height, PixelLayout.Gray, type);
            foreach (StereoShare share in shares)
            {
                (int top, int bottom) = job.RowsOf(share.Number);
                for (int y = top; y < bottom; y++)
                {
                    part(share.Maps!).RowBytes(y - top).CopyTo(whole.RowBytes(y));
                }
            }

            return whole;
        }
    }

    private static StereoMaps MatchRows(StereoJob job, PairSurvey survey, int top, int bottom)
    {
        // The finish reaches into other strips, and their paths start in yet others.
        const int Strip = SemiGlobalMethod.StripHeight, Reach = SemiGlobalMethod.FinishReach;
        int first = Math.Max(0, (Math.Max(0, top - Reach) / Strip * Strip) - Strip);
        var seen = new Box(0, first, job.Width, Math.Min(job.Height, Lanes.RoundUp(bottom + Reach, Strip) + (Strip / 2)) - first);
        var own = new Box(0, top - first, job.Width, bottom - top);
        StereoMaps maps =
            SemiGlobalMethod.Match(job with { Left = job.Left.Crop(seen), Right = job.Right.Crop(seen) }, survey, own.Y, own.Bottom);
        return new StereoMaps(maps.Disparity.Crop(own)) { Reasons = maps.Reasons?.Crop(own) };
    }

    private static string Name(StereoShare share) => share.Path is { } path ? $"'{path}'" : $"Share {share.Number}/{share.Count}";

    private static string? Difference(SharedJob a, SharedJob b) =>
        a == b ? null
        : a.Version != b.Version ? "another version of Akin made it"
        : (a.Width, a.Height, a.Pixels) != (b.Width, b.Height, b.Pixels) ? "its pictures differ, or how they were rectified or aligned"
        : a.Count != b.Count ? $"it is one of {b.Count} shares, not of {a.Count}"
        : a.Range != b.Range ? $"its range is {b.Range}, not {a.Range}"
        : "its options differ";
}
