using Akin.Compute;
using Akin.Imaging;
using TwoTerms = Akin.Compute.Floats.Plus<Akin.Compute.Floats.Affine<float>>;

namespace Akin.Sensing;

/// <summary>
/// The planes on which the solvers work. Those of one size share one stride. Kernels spill into the border, so whoever reads
/// neighbours calls <see cref="Plane{T}.ExtendEdges"/> first. One set owns its planes, and disposing it frees them all.
/// </summary>
internal sealed unsafe class FloatPlanes(int width, int height) : IDisposable
{
    /// <summary>One whole vector, so that a transposition may overrun the last row and a shifted load the last column.</summary>
    public const int Border = Lanes.MaxBytes / sizeof(float);

    private readonly List<Plane<float>> owned = [];

    /// <summary>A plane of zeros.</summary>
    public Plane<float> New()
    {
        owned.Add(new Plane<float>(width, height, Border).Clear());
        return owned[^1];
    }

    public Plane<float>[] New(int count) => [.. Enumerable.Range(0, count).Select(_ => New())];

    public Plane<float> CopyOf(Plane<float> source, Work work)
    {
        Plane<float> copy = New();
        Combine(copy, 1, source, 0, source, work);
        return copy;
    }

    public void Dispose() => owned.ForEach(plane => plane.Dispose());

    public static void Fill(Plane<float> plane, float value)
    {
        for (int y = 0; y < plane.Height; y++)
        {
            plane.RowSpan(y).Fill(value);
        }
    }

    /// <summary>target = a x + b y. The target may be one of the sources.</summary>
    public static void Combine(Plane<float> target, float a, Plane<float> x, float b, Plane<float> y, Work work) =>
        EachRow(target, work, row => Floats.Store(Sum(a, x.Row(row), b, y.Row(row)), target.Row(row), target.Width));

    /// <summary>target = a x + b y + c z. The target may be one of the sources.</summary>
    public static void Combine(
        Plane<float> target, (float a, Plane<float> x) first, (float b, Plane<float> y) second, (float c, Plane<float> z) third,
        Work work) =>
        EachRow(target, work, row => Floats.Store(
            new Floats.Plus<TwoTerms>(third.c, third.z.Row(row), Sum(first.a, first.x.Row(row), second.b, second.y.Row(row))),
            target.Row(row),
            target.Width));

    /// <summary>target = x y, pixel by pixel.</summary>
    public static void Multiply(Plane<float> target, Plane<float> x, Plane<float> y, Work work) =>
        EachRow(target, work, row => Floats.Multiply(x.Row(row), y.Row(row), target.Row(row), target.Width));

    /// <summary>The sum of x y over all pixels, added in an order that does not depend on the threads.</summary>
    public static double Dot(Plane<float> x, Plane<float> y, Work work)
    {
        double[] rows = new double[x.Height];
        EachRow(x, work, row => rows[row] = Floats.Dot(x.Row(row), y.Row(row), x.Width));
        return rows.Sum();
    }

    /// <summary>Runs a kernel on every row of a plane. A solver's rows are heavy, so the bands are a quarter of the usual size.</summary>
    public static void EachRow<TKernel>(Plane<float> plane, TKernel kernel, Work work)
        where TKernel : struct, IRowKernel => work.EachRow(4 * plane.Width, plane.Height, kernel);

    private static void EachRow(Plane<float> plane, Work work, Action<int> row) => work.Rows(4 * plane.Width, plane.Height, (top, bottom) =>
    {
        for (int y = top; y < bottom; y++)
        {
            row(y);
        }
    });

    private static TwoTerms Sum(float a, float* x, float b, float* y) => new(b, y, new(x, a, 0));
}
