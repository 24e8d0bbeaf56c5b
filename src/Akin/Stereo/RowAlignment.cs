namespace Akin.Stereo;

/// <summary>
/// How many rows lower the right view shows a point than the left does: Offset + Roll u + Zoom v + Keystone u v, where u runs from -1
/// at the right view's left edge to 1 at its right edge, and v from -1 at the top to 1 at the bottom.
/// </summary>
/// <param name="Offset">The rows at the centre.</param>
/// <param name="Roll">The further rows at the right edge, as from a camera that is turned about its axis.</param>
/// <param name="Zoom">The further rows at the bottom edge, as from a longer lens.</param>
/// <param name="Keystone">The further rows at the bottom right corner, as from cameras that converge.</param>
public readonly record struct RowAlignment(double Offset, double Roll, double Zoom, double Keystone)
{
    /// <summary>The most rows by which any pixel is off.</summary>
    public double Greatest =>
        Math.Max(Math.Abs(Offset + Roll) + Math.Abs(Zoom + Keystone), Math.Abs(Offset - Roll) + Math.Abs(Zoom - Keystone));

    /// <summary>The root of the mean square over the picture.</summary>
    internal double Typical => Math.Sqrt((Offset * Offset) + (((Roll * Roll) + (Zoom * Zoom)) / 3) + (Keystone * Keystone / 9));

    /// <summary>The four parts, for people.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"up to {Greatest:0.0} rows (offset {Offset:0.0#}, roll {Roll:0.0#}, zoom {Zoom:0.0#}, keystone {Keystone:0.0#})");

    internal double At(double u, double v) => Offset + (Roll * u) + ((Zoom + (Keystone * u)) * v);

    internal RowAlignment Plus(RowAlignment more) =>
        new(Offset + more.Offset, Roll + more.Roll, Zoom + more.Zoom, Keystone + more.Keystone);
}
