namespace Akin.Imaging;

/// <summary>The kernel for shifting a whole block or picture by one fraction of a pixel, where the weights are worked out once.</summary>
internal static class Lanczos
{
    public const int Radius = 3;

    /// <summary>
    /// The weights of the samples from -3 to 3 for a place less than a pixel from sample 0. They are whole 4096ths that sum to exactly
    /// 1, so that no machine's sine can change a result and a flat area keeps its level.
    /// </summary>
    public static float[] Weights(double shift)
    {
        double UpTo(int last) => Enumerable.Range(-Radius, last + Radius + 1).Sum(tap => Weight(tap - shift));
        double Share(int last) => Math.Round(4096 * UpTo(last) / UpTo(Radius)) / 4096;
        return [.. Enumerable.Range(-Radius, (2 * Radius) + 1).Select(tap => (float)(Share(tap) - Share(tap - 1)))];
    }

    private static double Weight(double distance) => Math.Abs(distance) < Radius ? Sinc(distance) * Sinc(distance / Radius) : 0;

    private static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
}
