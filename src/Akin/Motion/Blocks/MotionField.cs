using System.Collections;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>The vectors of the blocks that cover a frame, row by row from the top left.</summary>
public sealed class MotionField
{
    private readonly Displacement[] moves;

    internal MotionField(BlockGrid grid, Displacement[] moves, int steps, double meanSquaredError) =>
        (Grid, this.moves, Steps, MeanSquaredError, Vectors) = (grid, moves, steps, meanSquaredError, new VectorList(this));

    /// <summary>The number of blocks in a row.</summary>
    public int Columns => Grid.Columns;

    /// <summary>The number of rows of blocks.</summary>
    public int Rows => Grid.Rows;

    /// <summary>Every block with its vector.</summary>
    public IReadOnlyList<MotionVector> Vectors { get; }

    /// <summary>How well the vectors predict the first frame from the second, in decibels. A perfect prediction is infinite.</summary>
    public double Psnr => PsnrOf(MeanSquaredError);

    /// <summary>
    /// How the whole picture moved, or null where its features share no motion, as for flat frames or a cut. An exact search looks for it
    /// only under <see cref="MotionOptions.FindCamera"/>.
    /// </summary>
    public CameraMotion? Camera { get; internal init; }

    /// <summary>Whether the second frame starts a new shot. An exact search looks for that only with <see cref="Camera"/>.</summary>
    public bool IsCut { get; internal init; }

    /// <summary>Of the prediction, with white as 1.</summary>
    internal double MeanSquaredError { get; }

    internal BlockGrid Grid { get; }

    internal int Steps { get; }

    /// <summary>The vectors, in steps.</summary>
    internal ReadOnlySpan<Displacement> Moves => moves;

    /// <summary>The block that holds a pixel of the first frame, with its vector.</summary>
    /// <exception cref="ArgumentException">The pixel lies outside the frame.</exception>
    public MotionVector At(int x, int y) => (uint)x < Grid.Width && (uint)y < Grid.Height
        ? Vectors[Grid.IndexAt(x, y)]
        : throw new ArgumentException(
            FormattableString.Invariant($"The pixel {x},{y} lies outside the {Grid.Width} x {Grid.Height} frame."));

    /// <summary>Rebuilds the first frame from the blocks of the second, as grey or RGB with the second's sample type.</summary>
    /// <exception cref="ArgumentException">The picture is not of the frames' size.</exception>
    public Picture Predict(Picture second) => Prediction.Paint(this, OfFrameSize(second));

    /// <summary>What the prediction misses: the first frame minus <see cref="Predict"/>, as floats in which white is 1.</summary>
    /// <exception cref="ArgumentException">A picture is not of the frames' size.</exception>
    public Picture Residual(Picture first, Picture second) => Prediction.Subtract(OfFrameSize(first), Predict(second));

    /// <summary>Gives every pixel the vector of its block.</summary>
    public FlowField ToFlow()
    {
        Picture dx = Picture.AllocateMap(Grid.Width, Grid.Height);
        Picture dy = Picture.AllocateMap(Grid.Width, Grid.Height);
        foreach (MotionVector vector in Vectors)
        {
            for (int y = vector.Block.Y; y < vector.Block.Bottom; y++)
            {
                dx.WritableRow<float>(y).Slice(vector.Block.X, vector.Block.Width).Fill((float)vector.Dx);
                dy.WritableRow<float>(y).Slice(vector.Block.X, vector.Block.Width).Fill((float)vector.Dy);
            }
        }

        return new FlowField(dx, dy);
    }

    /// <summary>The blocks, the share that moved, the prediction and the camera, in one line.</summary>
    public override string ToString()
    {
        double moved = 100.0 * moves.Count(move => move.LengthSquared > 0) / moves.Length;
        string prediction = MeanSquaredError == 0 ? "perfect prediction" : FormattableString.Invariant($"PSNR {Psnr:0.00} dB");
        string camera = IsCut ? "; a cut" : Camera is null ? "" : $"; the picture {Camera}";
        return FormattableString.Invariant($"{Columns} x {Rows} blocks of {Grid.Side} pixels, {moved:0.#}% moved, {prediction}{camera}");
    }

    internal MotionField WithCamera((CameraMotion? Camera, bool IsCut) found) =>
        new(Grid, moves, Steps, MeanSquaredError) { Camera = found.Camera, IsCut = found.IsCut };

    internal static double PsnrOf(double meanSquaredError) => -10 * Math.Log10(meanSquaredError);

    internal Picture OfFrameSize(Picture picture)
    {
        ArgumentNullException.ThrowIfNull(picture);
        return picture.Width == Grid.Width && picture.Height == Grid.Height
            ? picture
            : throw new ArgumentException(
                $"The picture is {picture.SizeText}, but the vectors are for {Grid.Width} x {Grid.Height} frames.");
    }

    private sealed class VectorList(MotionField owner) : IReadOnlyList<MotionVector>
    {
        public int Count => owner.moves.Length;

        public MotionVector this[int index]
        {
            get
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
                Displacement move = owner.moves[index];
                return new MotionVector(owner.Grid[index], (double)move.Dx / owner.Steps, (double)move.Dy / owner.Steps, move.Cost);
            }
        }

        public IEnumerator<MotionVector> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
