using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Tests.Matching;

[Trait("Kind", "Kernel")]
public class CensusFeaturesTests
{
    [Theory]
    [InlineData(SampleType.UInt8, 1)]
    [InlineData(SampleType.UInt8, 131)]
    [InlineData(SampleType.UInt16, 70)]
    [InlineData(SampleType.Float32, 127)]
    public void Bits_differ_where_neighbours_do_and_the_gradient_is_clipped(SampleType type, int width)
    {
        Picture a = TestPictures.Texture(1, width, 9, type: type), b = TestPictures.Noise(2, width, 9, type: type);
        (CensusView first, CensusView second) = CensusView.OfPair(a, b, Work.AllCores);
        for (int i = 0; i < width * 9; i++)
        {
            int x = i % width, y = i / width;
            bool Darker(Picture p, int k) =>
                p.At(Math.Clamp(x + (k % 5) - 2, 0, width - 1), Math.Clamp(y + (k / 5) - 2, 0, 8)) < p.At(x, y);
            Assert.Equal(
                Enumerable.Range(0, 25).Count(k => Darker(a, k) != Darker(b, k)),
                Enumerable.Range(0, 3).Sum(
                    k => BitOperations.PopCount((uint)(first.Features.Census[k][x, y] ^ second.Features.Census[k][x, y]))));
            int rise = first.Gray[x + 1, y] - first.Gray[x - 1, y];
            Assert.Equal(Math.Clamp((2 * rise) + CensusFeatures.Flat, 0, 2 * CensusFeatures.Flat), first.Features.Gradient[x, y]);
        }
    }

    [Fact]
    public void Twelve_bits_with_a_hot_pixel_fill_the_bytes()
    {
        Picture ramp = TestPictures.Paint(256, 64, (x, y, _) => x + y == 0 ? 65535 : x * 16, type: SampleType.UInt16);
        CensusView features = CensusView.OfPair(ramp, ramp, Work.OneThread).First;
        Assert.All(Enumerable.Range(0, 256), x => Assert.InRange(features.Gray[x, 5] - x, 0, 5));
    }
}
