using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>What the default estimator compares: a picture's weighted levels and its two Sobel gradients, with extended edges.</summary>
internal static unsafe class GradientFeatures
{
    /// <summary>What a level counts beside a gradient.</summary>
    public const float LevelWeight = 0.8f;

    public static Plane<float>[] Of(Plane<float> picture, FloatPlanes planes, Work work)
    {
        Plane<float>[] features = planes.New(3);
        picture.ExtendEdges();
        FloatPlanes.EachRow(picture, new Sobel(picture, features), work);
        Array.ForEach(features, feature => feature.ExtendEdges());
        return features;
    }

    /// <summary>
    /// The distance of a level from the other's half-pixel interval (Birchfield and Tomasi), plus those of the gradients.
    /// </summary>
    public readonly struct Distance(Plane<float>[] firstFeatures, Plane<float>[] secondFeatures) : IPixelCost
    {
        private readonly float* firstLevels = firstFeatures[0].Origin, firstX = firstFeatures[1].Origin, firstY = firstFeatures[2].Origin;
        private readonly float* levels = secondFeatures[0].Origin, secondX = secondFeatures[1].Origin, secondY = secondFeatures[2].Origin;

        [MethodImpl(Jit.Inline)]
        public V Between<L, V>(nint first, nint second) where L : struct, ILanes<V> where V : unmanaged
        {
            V level = L.Load(levels + second), before = L.Load(levels + second - 1), after = L.Load(levels + second + 1);
            V twice = L.Subtract<float>(L.Add<float>(L.Load(firstLevels + first), L.Load(firstLevels + first)), level);
            V nearest = L.Min<float>(
                L.Max<float>(twice, L.Min<float>(L.Min<float>(before, after), level)), L.Max<float>(L.Max<float>(before, after), level));
            V gradients = L.Add<float>(
                L.Abs<float>(L.Subtract<float>(L.Load(firstX + first), L.Load(secondX + second))),
                L.Abs<float>(L.Subtract<float>(L.Load(firstY + first), L.Load(secondY + second))));
            return L.MultiplyAdd<float>(L.Abs<float>(L.Subtract<float>(twice, nearest)), L.Create(0.5f), gradients);
        }
    }

    private readonly struct Sobel(Plane<float> source, Plane<float>[] features) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* row = source.Row(y), levels = features[0].Row(y), across = features[1].Row(y), down = features[2].Row(y);
            nint stride = source.Stride;
            V weight = L.Create(LevelWeight);
            for (int x = 0, width = source.Width; x < width; x += L.Count<float>())
            {
                L.Store(L.Multiply<float>(L.Load(row + x), weight), levels + x);
                L.Store(Gradients.Sobel<L, V, float>(row + x, 1, stride), across + x);
                L.Store(Gradients.Sobel<L, V, float>(row + x, stride, 1), down + x);
            }
        }
    }
}
