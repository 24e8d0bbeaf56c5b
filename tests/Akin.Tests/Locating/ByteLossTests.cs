using Akin.Costs;

namespace Akin.Tests.Locating;

public class ByteLossTests
{
    [Fact]
    public void A_ramp_never_passes_its_loss_and_four_of_its_terms_fit_a_byte()
    {
        Func<double?, Cost>[] costs = [Cost.Tukey, Cost.Huber, Cost.Trimmed, Cost.GemanMcClure, Cost.Lorentzian, Cost.Truncated];
        int ramps = 0;
        foreach (Cost cost in costs.SelectMany(make => ((double[])[0.3, 3, 15, 30.5, 40, 70, 300]).Select(sigma => make(sigma))))
        {
            var loss = new Loss(cost, 255);
            if (new ByteLoss(r => loss[r], 40).OrRamp(r => loss[r]) is { HasStairs: false } ramp)
            {
                ramps++;
                Assert.InRange(ramp.Cap - ramp.Start, 1, 63);
                Assert.All(Enumerable.Range(0, 256), r => Assert.InRange(ramp.Unit * (Math.Min(r, ramp.Cap) - ramp.Start), -1e9, loss[r]));
            }
        }

        Assert.InRange(ramps, 10, 42);
    }
}
