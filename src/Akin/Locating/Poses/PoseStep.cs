using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>
/// One Gauss-Newton step of a pose: right, down, growth, turn and stretch. The last three are measured by how far they move the
/// template's corners, so all five are in the template's pixels.
/// </summary>
internal readonly unsafe ref struct PoseStep(PoseRange range, Span<double> memory)
{
    public const int Count = 5, Growth = 2, Turn = 3, Stretch = 4, Room = Count * (Count + 1);

    public Span<double> Matrix { get; } = memory[..(Count * Count)];

    public Span<double> Side { get; } = memory[(Count * Count)..Room];

    /// <summary>The parameters from this one on are never free.</summary>
    public int InUse => range.Stretches ? Count : Stretch;

    /// <summary>
    /// Given what a move right and a move down change at each point, in two arrays that start some floats apart, writes the same for
    /// growth, turn and stretch after them.
    /// </summary>
    public static void CompleteSlopes(PointList points, double radius, float* slopes, int apart, float* spare)
    {
        int count = points.Padded;
        float* across = slopes, down = slopes + apart;
        float* growth = slopes + (Growth * apart), turn = slopes + (Turn * apart), stretch = slopes + (Stretch * apart);
        Floats.Multiply(across, points.X, stretch, count);
        Floats.Multiply(down, points.Y, growth, count);
        Floats.Combine(growth, 1, stretch, 0, growth, count);
        Floats.Multiply(across, points.Y, turn, count);
        Floats.Multiply(down, points.X, spare, count);
        Floats.Combine(turn, -1, spare, 0, turn, count);
        for (int i = Growth; i < Count; i++)
        {
            Floats.Scale(slopes + (i * apart), (float)(1 / radius), count);
        }
    }

    /// <summary>From the products of the slopes: whether a turn changes next to nothing that a shift cannot undo.</summary>
    public static bool IsRound(ReadOnlySpan<double> products)
    {
        (double xx, double xy, double yy) = (products[0], products[1], products[Count + 1]);
        (double xt, double yt, double tt) = (products[Turn], products[Count + Turn], products[Turn * (Count + 1)]);
        double determinant = (xx * yy) - (xy * xy), undone = ((yy * xt * xt) - (2 * xy * xt * yt) + (xx * yt * yt)) / determinant;
        return determinant > 0 && tt - undone <= 0.01 * (xx + yy);
    }

    /// <summary>Sets up the weighted normal equations. The slopes are one array of the length for each parameter.</summary>
    public void Weigh(float* slopes, float* weights, float* residuals, int length, float* spare)
    {
        for (int i = 0; i < InUse; i++)
        {
            Floats.Multiply(slopes + (i * length), weights, spare, length);
            Side[i] = Floats.Dot(spare, residuals, length);
            for (int j = 0; j <= i; j++)
            {
                Matrix[(i * Count) + j] = Matrix[(j * Count) + i] = Floats.Dot(spare, slopes + (j * length), length);
            }
        }
    }

    /// <summary>The next pose and how far it moves the template, in pitches. The solution is multiplied by a factor.</summary>
    public (Placement Pose, double Moved)? Take(Placement pose, double factor, double pitch)
    {
        Span<double> step = stackalloc double[Count];
        Span<bool> isFree = [true, true, range.Scales, range.Turns, range.Stretches];
        Solve(isFree, factor, step);

        // A parameter that presses on the end of its range is held there, so that the others still find their best.
        Span<bool> canMove =
        [
            true, true, range.Scales && HasRoom(step[Growth], pose.Scale, range.MinScale, range.MaxScale),
            range.Turns && (range.IsFullCircle || HasRoom(step[Turn], pose.Angle, range.MinAngle, range.MaxAngle)),
            range.Stretches && HasRoom(step[Stretch], pose.Aspect, range.MinAspect, range.MaxAspect),
        ];
        if (!canMove.SequenceEqual(isFree))
        {
            Solve(canMove, factor, step);
        }

        double squares = 0;
        foreach (double part in step)
        {
            squares += part * part;
        }

        // The slopes hold for about a pitch. A stretched template is turned after the stretch, which shears it as its own axes see it.
        double length = Math.Sqrt(squares), share = Math.Min(1, 1.5 * pitch / length), relative = share / range.Radius;
        double turn = relative * step[Turn] * 2 / (pose.Aspect + (1 / pose.Aspect));
        (double x, double y) = pose.Map(share * step[0], share * step[1]);
        var next = new Placement(
            x, y, pose.Scale * Math.Exp(relative * step[Growth]), pose.Angle + double.RadiansToDegrees(turn),
            pose.Aspect * Math.Exp(relative * step[Stretch]));
        return double.IsFinite(length) && range.Confine(next) is { } allowed ? (allowed, length / pitch) : null;

        static bool HasRoom(double move, double value, double least, double greatest) => move < 0 ? value > least : value < greatest;
    }

    /// <summary>Solves for the free parameters by elimination. The damping holds still what the template does not determine.</summary>
    private void Solve(scoped ReadOnlySpan<bool> isFree, double factor, scoped Span<double> step)
    {
        const int N = Count;
        Span<double> a = stackalloc double[N * N];
        Matrix.CopyTo(a);
        step.Clear();
        double damping = 5e-4 * (a[0] + a[N + 1]);
        for (int i = 0; i < InUse; i++)
        {
            step[i] = factor * Side[i];
        }

        for (int i = 0, n = InUse; i < n; i++)
        {
            double inverse = isFree[i] && a[(i * N) + i] + damping > 0 ? 1 / (a[(i * N) + i] + damping) : 0;
            step[i] *= inverse;
            for (int k = i + 1; k < n; k++)
            {
                a[(i * N) + k] *= inverse;
            }

            for (int j = 0; j < n; j++)
            {
                double multiple = j == i ? 0 : a[(j * N) + i];
                step[j] -= multiple * step[i];
                for (int k = i + 1; k < n; k++)
                {
                    a[(j * N) + k] -= multiple * a[(i * N) + k];
                }
            }
        }
    }
}
