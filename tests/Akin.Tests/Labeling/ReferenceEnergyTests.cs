using Akin.Compute;
using Akin.IO;
using Akin.Labeling;

namespace Akin.Tests.Labeling;

public class ReferenceEnergyTests
{
    [Fact]
    public void Tsukuba_ends_between_the_lower_bound_and_the_published_energy_plus_a_margin()
    {
        LabelingProblem problem = MiddleburyEnergy.Tsukuba.For(
            PictureFile.Read(PublicData.PathOf("stereo/tsukuba/imL.png")), PictureFile.Read(PublicData.PathOf("stereo/tsukuba/imR.png")));
        LabelingSolution solution = AlphaExpansion.Minimize(problem, Work.AllCores);
        Assert.Equal(5_046_306, solution.Energies[0]);
        Assert.InRange(solution.Energy, 369_218, MiddleburyEnergy.Tsukuba.Reference * 1.003);
    }
}
