namespace Akin.Imaging;

/// <summary>The kernel by which samples are read between their pixels.</summary>
internal static class Lanczos
{
    public const int Radius = 3;

    /// <summary>The weight of a sample at a distance. Callers round it, so that no machine's sine can change a result.</summary>
    public static double Weight(double distance) => Math.Abs(distance) < Radius ? Sinc(distance) * Sinc(distance / Radius) : 0;

    private static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
}
