using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Fields;

/// <summary>
/// Fits one motion to point matches, of which most may be wrong. Motions through a few random matches are judged by their truncated
/// squared misses (Torr and Zisserman, 2000), and each new best is fitted again to all that agree with it (Chum et al., 2003).
/// </summary>
/// <remarks>The random numbers are seeded. To fit only the rows, as of a stereo pair, give each match its own X as its ToX.</remarks>
internal static class MotionFit
{
    private const int MostTrials = 500, LeastTrials = 24, Refits = 4;

    /// <summary>
    /// The motion that most matches follow to within the tolerance, and those matches. Null if too few are given, or all lie on a line.
    /// Any few matches agree with some motion, so the caller must judge their number.
    /// </summary>
    public static (GlobalMotion Motion, PointMatch[] Inliers)? Find(ReadOnlySpan<PointMatch> matches, MotionModel model, double tolerance)
    {
        Span<PointMatch> sample = stackalloc PointMatch[(int)model];
        var agreeing = new PointMatch[matches.Length];
        var random = new SeededRandom(1);
        GlobalMotion? best = null;
        double least = double.PositiveInfinity, needed = MostTrials;
        for (int trial = 0; trial < needed && matches.Length >= sample.Length; trial++)
        {
            foreach (ref PointMatch drawn in sample)
            {
                drawn = matches[random.Below(matches.Length)];
            }

            GlobalMotion? candidate = LeastSquares(sample, model);
            for (int refit = 0; refit <= Refits && candidate is { } motion; refit++)
            {
                (double loss, int count) = Judge(matches, motion, tolerance, agreeing);
                if (loss >= least)
                {
                    break;
                }

                // Enough trials to draw one clean sample, 999 times in 1,000.
                double clean = Math.Pow((double)count / matches.Length, sample.Length);
                (best, least, needed) = (motion, loss, Math.Clamp(7 / clean, LeastTrials, MostTrials));
                candidate = LeastSquares(agreeing.AsSpan(0, count), model);
            }
        }

        return best is { } found ? (found, agreeing[..Judge(matches, found, tolerance, agreeing).Count]) : null;
    }

    /// <summary>The motion of least squared misses, which for a perspective are multiplied by the depth. Null if many fit.</summary>
    [MethodImpl(Jit.Kernel)]
    public static GlobalMotion? LeastSquares(ReadOnlySpan<PointMatch> matches, MotionModel model)
    {
        // About their centre and at a spread of 1, the equations are well conditioned (Hartley, 1997).
        double centerX = 0, centerY = 0, spread = 1e-9;
        foreach (ref readonly PointMatch match in matches)
        {
            (centerX, centerY) = (centerX + (match.X / matches.Length), centerY + (match.Y / matches.Length));
        }

        foreach (ref readonly PointMatch match in matches)
        {
            spread += (Math.Abs(match.X - centerX) + Math.Abs(match.Y - centerY)) / matches.Length;
        }

        // The unknowns are what the motion adds to the identity, in the order X, Y, XX, XY, YX, YY, WX, WY.
        int unknowns = 2 * (int)model;
        bool isSimilarity = model == MotionModel.Similarity;
        Span<double> system = stackalloc double[8 * 9];
        system.Clear();
        foreach (ref readonly PointMatch match in matches)
        {
            double x = (match.X - centerX) / spread, y = (match.Y - centerY) / spread;
            double toX = (match.ToX - centerX) / spread, toY = (match.ToY - centerY) / spread;
            Accumulate(system, unknowns, [1, 0, x, y, 0, 0, -x * toX, -y * toX], toX - x);
            Accumulate(system, unknowns, [0, 1, isSimilarity ? y : 0, isSimilarity ? -x : 0, x, y, -x * toY, -y * toY], toY - y);
        }

        Span<double> p = stackalloc double[8];
        p.Clear();
        if (!Solve(system, p[..unknowns]))
        {
            return null;
        }

        (double yx, double yy) = isSimilarity ? (-p[3], p[2]) : (p[4], p[5]);
        return new GlobalMotion(1 + p[2], p[3], p[0], yx, 1 + yy, p[1], p[6], p[7]).InCoordinates(spread, centerX, centerY);
    }

    [MethodImpl(Jit.Kernel)]
    private static (double Loss, int Count) Judge(
        ReadOnlySpan<PointMatch> matches, in GlobalMotion motion, double tolerance, Span<PointMatch> agreeing)
    {
        double loss = 0, limit = tolerance * tolerance;
        int count = 0;
        foreach (ref readonly PointMatch match in matches)
        {
            double miss = motion.SquaredMiss(match);
            agreeing[count] = match;
            (loss, count) = miss <= limit ? (loss + miss, count + 1) : (loss + limit, count);
        }

        return (loss, count);
    }

    /// <summary>Adds one equation to the upper triangle of the normal equations, whose rows of 9 end in the right-hand side.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Accumulate(Span<double> system, int unknowns, ReadOnlySpan<double> terms, double value)
    {
        for (int i = 0; i < unknowns; i++)
        {
            if (terms[i] == 0)
            {
                continue;
            }

            for (int j = i; j < unknowns; j++)
            {
                system[(9 * i) + j] += terms[i] * terms[j];
            }

            system[(9 * i) + 8] += terms[i] * value;
        }
    }

    /// <summary>Gauss's elimination. The matrix is symmetric and not negative, so it needs no exchange of rows.</summary>
    [MethodImpl(Jit.Kernel)]
    private static bool Solve(Span<double> system, Span<double> solution)
    {
        for (int i = 0; i < solution.Length; i++)
        {
            if (!(system[10 * i] > 1e-9))
            {
                return false;
            }

            for (int row = i + 1; row < solution.Length; row++)
            {
                double factor = system[(9 * i) + row] / system[10 * i];
                for (int j = row; j < 9; j++)
                {
                    system[(9 * row) + j] -= factor * system[(9 * i) + j];
                }
            }
        }

        for (int i = solution.Length - 1; i >= 0; i--)
        {
            double rest = system[(9 * i) + 8];
            for (int j = i + 1; j < solution.Length; j++)
            {
                rest -= system[(9 * i) + j] * solution[j];
            }

            solution[i] = rest / system[10 * i];
        }

        return true;
    }
}
