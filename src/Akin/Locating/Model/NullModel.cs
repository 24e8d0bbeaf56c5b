using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Locating.Model;

/// <summary>
/// What a window can cost without showing the template. A loss that forgives outliers lets a plain area agree with all of a template's
/// background. Both estimates take a fixed sample of the template.
/// </summary>
internal static class NullModel
{
    private const int Samples = 256, Shades = 16, Shuffles = 8;

    /// <summary>The least cost of a flat window, and the share of samples that have the commonest shade exactly.</summary>
    [MethodImpl(Jit.Kernel)]
    public static (double Cost, double BackgroundShare) OfFlatWindow(TemplateModel model)
    {
        Loss loss = model.Loss!;
        double[]? table = model.Samples.Bytes is null ? null : loss.ByteTable;
        (int X, int Y)[] places = Places(model);
        float[] values = new float[places.Length];
        double total = 0, background = 0;
        for (int channel = 0; channel < model.Channels; channel++)
        {
            for (int i = 0; i < places.Length; i++)
            {
                values[i] = model.Samples[channel, places[i].X, places[i].Y];
            }

            // A shade that many samples share is among the quantiles.
            Array.Sort(values);
            double least = double.PositiveInfinity, most = 0;
            for (int quantile = 0; quantile < Shades; quantile++)
            {
                float shade = values[((2 * quantile) + 1) * values.Length / (2 * Shades)];
                double sum = 0;
                foreach (float value in values)
                {
                    sum += table is null ? loss[Math.Abs(value - shade)] : table[(int)Math.Abs(value - shade)];
                }

                (least, most) = (Math.Min(least, sum), Math.Max(most, values.AsSpan().Count(shade)));
            }

            (total, background) = (total + least, background + most);
        }

        return (total * model.Mask.Count / places.Length, background / (places.Length * model.Channels));
    }

    /// <summary>The mean cost of a window's pixels in a random order.</summary>
    [MethodImpl(Jit.Kernel)]
    public static double OfShuffled(TemplateModel model, SamplePlanes window)
    {
        (int X, int Y)[] places = Places(model);
        var random = new SeededRandom(1);
        double sum = 0;
        for (int i = 0; i < Shuffles * places.Length; i++)
        {
            ((int x, int y), (int u, int v)) = (places[i % places.Length], places[random.Below(places.Length)]);
            for (int channel = 0; channel < model.Channels; channel++)
            {
                sum += model.Loss![Math.Abs(model.Samples[channel, x, y] - window[channel, u, v])];
            }
        }

        return sum * model.Mask.Count / (Shuffles * places.Length);
    }

    /// <summary>One counted pixel from each of equal runs, at a varying place in it, so that no stripe lines up with the sample.</summary>
    [MethodImpl(Jit.Kernel)]
    private static (int X, int Y)[] Places(TemplateModel model)
    {
        var places = new (int X, int Y)[Math.Min(Samples, model.Mask.Count)];
        double run = model.Mask.Count / (double)places.Length;
        for (int y = 0, seen = 0, taken = 0, next = 0; taken < places.Length; y++)
        {
            Span<byte> bits = model.Mask.Bits.RowSpan(y);
            for (int x = 0; x < bits.Length && taken < places.Length; x++)
            {
                if (bits[x] != 0 && seen++ >= next)
                {
                    places[taken++] = (x, y);
                    next = (int)((taken * run) + (taken * 0.618034 % 1 * (run - 1)));
                }
            }
        }

        return places;
    }
}
