using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using static Akin.Tests.Locating.Poses.Staging;
using static Akin.Tests.Locating.Shapes.Plates;

namespace Akin.Tests.Locating.Shapes;

/// <summary>Parts that are stretched, cut off, covered or speckled.</summary>
public class HardPoseTests
{
    private static readonly Picture HookTemplate = Plates.Template(Hook);
    private static readonly Cost[] Costs = [Cost.Auto, Cost.Ncc, Cost.Shape];
    private static readonly LocateOptions Robust = new() { Cost = Cost.Tukey(), Angle = (-180, 180), All = true };

    [Theory]
    [InlineData(0.8, 0)]
    [InlineData(1.27, 21)]
    public void A_stretched_part_is_found_with_its_aspect(double aspect, double angle)
    {
        var truth = new Placement(101.3, 63.8, 1, angle, aspect);
        Picture scene = Tray(Hook, [truth]);
        Assert.All(Costs, cost =>
        {
            Location found = Locate(scene, HookTemplate, new() { Cost = cost, Aspect = (0.7, 1.4), Angle = (0, 1.5 * angle) }).Best;
            AssertAt(truth, found, 0.1, 0.3);
            Assert.Equal(aspect, found.Aspect, 0.01);
            Assert.Equal(Width * found.Aspect, found.Width, 1e-6);
        });
    }

    [Theory]
    [InlineData(20, 60, 0)]
    [InlineData(100, 113, 0)]
    [InlineData(200.4, 60.7, 40)]
    public void A_part_over_the_edge_is_found_only_where_that_share_is_allowed(double x, double y, double angle)
    {
        var truth = new Placement(x, y, 1, angle);
        Picture scene = Tray(Hook, [truth]), other = Tray(Cam, [truth]);
        Assert.All(Costs, cost =>
        {
            var options = new LocateOptions { Cost = cost, Angle = angle == 0 ? null : (0, 60), Outside = 0.35 };
            AssertAt(truth, Locate(scene, HookTemplate, options).Best, 0.1, 0.3);
            Assert.Null(Locate(scene, HookTemplate, options with { Outside = 0.05 }).Best);
            Assert.Null(Locate(other, HookTemplate, options).Best);
        });
    }

    [Theory]
    [InlineData(2, 1, 0, "lower first")]
    [InlineData(0, 1, 0, "above 0")]
    [InlineData(1, double.NaN, 0, "finite")]
    [InlineData(1, 1, 1.5, "from 0 to 1")]
    [InlineData(1, 1, double.NaN, "from 0 to 1")]
    public void Bad_aspects_and_shares_are_refused(double least, double greatest, double outside, string words)
    {
        var options = new LocateOptions { Aspect = (least, greatest), Outside = outside };
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => Locate(HookTemplate, HookTemplate, options)).Message);
    }

    [Fact]
    public void A_robust_loss_places_covered_parts_and_invents_none()
    {
        Placement[] poses = [new(55.3, 62.6, 1, 33), new(160.8, 66.1, 1, -118)];
        static double Covered(double part, double _, double y) => y > 80 ? 0.5 : Plain(part);
        IReadOnlyList<Location> found = Locate(Tray(Hook, poses, Covered), HookTemplate, Robust).Matches;
        Assert.Equal(2, found.Count);
        Assert.All(poses.Zip(found.OrderBy(match => match.X)), pair => AssertAt(pair.First, pair.Second, 0.2, 0.5));

        // Upright, the plain areas of another part agree well enough for the loss alone.
        Picture others = Tray((x, y) => Cover(double.Hypot(x, y) - 22), poses);
        Assert.NotEmpty(Locate(others, HookTemplate, Robust with { Angle = null }).Matches);
        Assert.Empty(Locate(others, HookTemplate, Robust).Matches);
    }

    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(0, 0.2)]
    public void Speckle_in_either_picture_does_not_spread(double inScene, double inTemplate)
    {
        var random = new Random(1);
        Picture Speckled(Picture clean, double share) => TestPictures.Paint(
            clean.Width, clean.Height, (x, y, _) => random.NextDouble() < share ? 255 * random.Next(2) : clean.At(x, y));
        var truth = new Placement(70.5, 60.4, 1, 27);
        Picture scene = Speckled(Scene(Textured(1), 140, 120, [truth], background: Clutter), inScene);
        Location found = Locate(scene, Speckled(Template(Textured(1), 56, 44), inTemplate), Robust with { All = false }).Best;
        AssertAt(truth, found, 0.4, 1);
        Assert.InRange(found.Score, 0.5, 0.85);
    }

    [Fact]
    public void A_neighbour_that_reaches_into_the_box_does_not_pull_a_part_to_a_worse_score()
    {
        var random = new Random(3);
        for (int i = 0; i < 6; i++)
        {
            Picture scene = Tray(Hook, [new(80, 60, 1, 0), new(105 + random.Next(20), 40 + random.Next(20), 1, random.Next(360))]);
            var options = new LocateOptions { Cost = i % 2 == 0 ? Cost.Ncc : Cost.Tukey(), MinScore = 0, Region = new Box(38, 24, 84, 72) };
            Location turned = Locate(scene, HookTemplate, options with { Angle = (-5, 5) }).Best;
            Assert.True(turned.Score >= Locate(scene, HookTemplate, options).Best.Score);
            AssertAt(new Placement(80, 60, 1, 0), turned, 0.5, 1);
        }
    }

    private static LocateResult Locate(Picture scene, Picture template, LocateOptions options) =>
        Locator.Locate(scene, template, options, TestContext.Current.CancellationToken);
}
