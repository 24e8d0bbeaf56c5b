using System.Numerics;
using Akin.Compute;
using Akin.Transforms;
using MathNet.Numerics.IntegralTransforms;

namespace Akin.Tests.Transforms;

[Trait("Kind", "Kernel")]
public unsafe class FftTests
{
    private static readonly int[] Lengths = [.. Enumerable.Range(1, 72), 121, 128, 134, 243, 256, 427, 509, 625, 1024, 1080, 1482, 2053];

    [Fact]
    public void Float_transforms_of_any_length_agree_with_MathNet() => Array.ForEach(Lengths, length => Check<float>(length, 1e-6));

    [Fact]
    public void Double_transforms_of_any_length_agree_with_MathNet() => Array.ForEach(Lengths, length => Check<double>(length, 1e-11));

    [Fact]
    public void Transposition_exchanges_rows_and_columns()
    {
        CheckTransposition<int>();
        CheckTransposition<long>();
    }

    private static void Check<T>(int length, double tolerance) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(length);
        int width = (1 + (length % 3)) * Lanes.Bytes / sizeof(T);
        using Scratch<T> re = new(length * width), im = new(length * width);
        for (int i = 0; i < re.Length; i++)
        {
            (re[i], im[i]) = (T.CreateTruncating(random.NextDouble() - 0.5), T.CreateTruncating(random.NextDouble() - 0.5));
        }

        Complex[] Column(int x) => [.. Enumerable.Range(0, length)
            .Select(k => new Complex(double.CreateTruncating(re[(k * width) + x]), double.CreateTruncating(im[(k * width) + x])))];
        void AssertNear(Complex[] expected, Complex[] actual)
        {
            double error = Math.Sqrt(
                expected.Zip(actual, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum() / expected.Sum(a => Math.Pow(a.Magnitude, 2)));
            Assert.True(error < tolerance, $"Length {length} is off by {error}.");
        }

        Complex[] first = Column(0), last = Column(width - 1);
        Fft<T>.Of(length).Forward(re.Pointer, im.Pointer, width);
        Fourier.Forward(last, FourierOptions.NoScaling);
        AssertNear(last, Column(width - 1));
        Fft<T>.Of(length).Backward(re.Pointer, im.Pointer, width);
        AssertNear([.. first.Select(value => value * length)], Column(0));
    }

    private static void CheckTransposition<T>() where T : unmanaged, INumber<T>
    {
        using Scratch<T> source = new(48 * 35), target = new(32 * 50);
        for (int i = 0; i < source.Length; i++)
        {
            source[i] = T.CreateTruncating(i);
        }

        Transposition.Transpose(source.Pointer, 35, target.Pointer, 50, 31, 47);
        for (int i = 0; i < 31 * 47; i++)
        {
            Assert.Equal(source[(i / 31 * 35) + (i % 31)], target[(i % 31 * 50) + (i / 31)]);
        }
    }
}
