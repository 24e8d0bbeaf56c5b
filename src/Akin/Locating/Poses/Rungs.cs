namespace Akin.Locating.Poses;

/// <summary>A template is looked at in pitches of a quarter of an octave. A rung numbers them, from 0 at a pitch of one pixel.</summary>
internal static class Rungs
{
    public const int PerOctave = 4;

    public static int Of(double pitch) => (int)Math.Round(PerOctave * Math.Log2(pitch));

    public static double PitchOf(int rung) => double.Exp2((double)rung / PerOctave);

    /// <summary>The rung whose pitch is a pixel of the coarser picture, at a scale.</summary>
    public static int FinestAt(double scale) => Math.Max(0, Of(1 / scale));
}
