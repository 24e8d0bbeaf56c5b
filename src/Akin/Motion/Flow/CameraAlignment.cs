using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// A large turn or zoom defeats upright patches on every level, but not features. So the second picture is warped back by the features'
/// common motion, the flow finds what is left, and the two are joined.
/// </summary>
internal static unsafe class CameraAlignment
{
    /// <summary>The slope of a field up to which a warp is not worth its blur.</summary>
    private const double Gentle = 0.04;

    public static FeatureMatches Match(FlowFrame first, FlowFrame second, Work work)
    {
        var coarse = new CoarseFrame[2];
        work.For(2, i => coarse[i] = (i == 0 ? first : second).Features(work.Serial));
        return FeatureMatches.Between(coarse[0], coarse[1], work);
    }

    /// <summary>The motion to take out. Null if there is none, or patches can follow it, or it would fold the picture.</summary>
    public static GlobalMotion? Find(FlowFrame first, FeatureMatches features)
    {
        (int width, int height) = (first[first.FeatureLevel].Width, first[first.FeatureLevel].Height);
        foreach (GlobalMotion? candidate in (ReadOnlySpan<GlobalMotion?>)[features.Perspective, features.Similarity])
        {
            if (candidate is not { } motion)
            {
                continue;
            }

            double[] depths = [1, motion.Depth(width, 0), motion.Depth(0, height), motion.Depth(width, height)];
            if (depths.Min() > 0.6 * depths.Max())
            {
                double size = 1 << first.FeatureLevel, steepest = Math.Max(Steepness(motion, 0, 0), Steepness(motion, width, height));
                return steepest > Gentle ? motion.InCoordinates(size, (size - 1) / 2, (size - 1) / 2) : null;
            }
        }

        return null;
    }

    /// <summary>A new plane, each of whose pixels is read where the motion takes it. Past the edges, the nearest pixel counts.</summary>
    public static Plane<float> Warp(Plane<float> source, GlobalMotion motion, Work work)
    {
        var target = new Plane<float>(source.Width, source.Height, source.Border);
        work.Rows(source.Width, source.Height, (top, bottom) =>
        {
            using var shifts = new Plane<float>(source.Width, 2);
            RowKernels.Run(new Warping(source, target, shifts, motion), top, bottom);
        });
        target.ExtendEdges();
        return target;
    }

    /// <summary>Turns a flow into the warped picture into one into the second picture itself.</summary>
    public static void Join(FlowPlanes flow, GlobalMotion motion, Work work) =>
        work.EachRow(flow.Width, flow.Height, new Joining(flow, motion));

    private static double Steepness(in GlobalMotion motion, double x, double y)
    {
        (double X, double Y) at = motion.Map(x, y), right = motion.Map(x + 1, y), below = motion.Map(x, y + 1);
        return Math.Max(double.Hypot(right.X - at.X - 1, right.Y - at.Y), double.Hypot(below.X - at.X, below.Y - at.Y - 1));
    }

    /// <summary>Replaces a row of shifts by those that reach as far, and then follow the motion.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Follow<L, V>(in GlobalMotion motion, int y, int width, float* u, float* v)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V row = L.Create((float)y);
        for (nint x = 0; x < width; x += L.Count<float>())
        {
            V column = Floats.Indices<L, V>(x), atX = L.Add<float>(column, L.Load(u + x)), atY = L.Add<float>(row, L.Load(v + x));
            V depth = L.Max<float>(Linear<L, V>(motion.WX, atX, motion.WY, atY, 1), L.Create(0.25f));
            L.Store(L.Subtract<float>(L.Divide<float>(Linear<L, V>(motion.XX, atX, motion.XY, atY, motion.X), depth), column), u + x);
            L.Store(L.Subtract<float>(L.Divide<float>(Linear<L, V>(motion.YX, atX, motion.YY, atY, motion.Y), depth), row), v + x);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static V Linear<L, V>(double perX, V x, double perY, V y, double constant) where L : struct, ILanes<V> where V : unmanaged =>
        L.AddProduct(L.Create((float)perX), x, L.AddProduct(L.Create((float)perY), y, L.Create((float)constant)));

    private readonly struct Warping(Plane<float> source, Plane<float> target, Plane<float> shifts, GlobalMotion motion) : IRowKernel
    {
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            Follow<L, V>(motion, y, source.Width, shifts.Clear().Row(0), shifts.Row(1));
            Warp<CatmullRom>.Row<L, V>(source, new ShiftRow(0, y, source.Width, shifts.Row(0), shifts.Row(1)), target.Row(y));
        }
    }

    private readonly struct Joining(FlowPlanes flow, GlobalMotion motion) : IRowKernel
    {
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged =>
            Follow<L, V>(motion, y, flow.Width, flow.U.Row(y), flow.V.Row(y));
    }
}
