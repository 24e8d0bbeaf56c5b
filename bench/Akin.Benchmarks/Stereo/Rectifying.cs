using Akin.Imaging;
using Akin.Stereo;
using OpenCvSharp;

namespace Akin.Benchmarks;

/// <summary>Rectifying a 1080p pair with kept maps, beside OpenCV's remap with its fixed-point maps, which are its fastest.</summary>
internal sealed class Rectifying : IExperiment
{
    public string Name => "rectify";

    public void Run(string[] arguments)
    {
        double[] matrix = [1500, 0, 960, 0, 1500, 540, 0, 0, 1], lens = [-0.22, 0.05, 0.001, -0.001, 0], turn = [0.02, 0.03, -0.015];
        var rig = new StereoRig(new(matrix, lens), new(matrix, lens), turn, [-60, 1.5, 2]);
        using Mat k = Mat.FromPixelData(3, 3, MatType.CV_64FC1, matrix), d = Mat.FromArray(lens), halfTurn = new();
        using Mat places = new(), fractions = new(), rightPlaces = new(), rightFractions = new(), first = new(), second = new();
        Cv2.Rodrigues(Mat.FromArray(Array.ConvertAll(turn, angle => angle / 2)), halfTurn);
        Cv2.InitUndistortRectifyMap(k, d, halfTurn, k, new Size(1920, 1080), MatType.CV_16SC2, places, fractions);
        Cv2.InitUndistortRectifyMap(k, d, halfTurn.T(), k, new Size(1920, 1080), MatType.CV_16SC2, rightPlaces, rightFractions);
        Console.WriteLine("| pair | Akin, ms | remap, linear | remap, cubic |");
        foreach (ImreadModes mode in (ImreadModes[])[ImreadModes.Grayscale, ImreadModes.Color])
        {
            using Mat left = Peer.Read("video/street/frame046.png", mode), right = Peer.Read("video/street/frame047.png", mode);
            (Picture a, Picture b) = (left.AsPicture(), right.AsPicture());
            double ours = Experiments.FastestMilliseconds(() => rig.Rectify(a, b), 25);
            (double linear, double cubic) = (Theirs(InterpolationFlags.Linear), Theirs(InterpolationFlags.Cubic));
            Console.WriteLine($"| {mode} | {ours:0.0} | {linear:0.0} | {cubic:0.0} |");

            double Theirs(InterpolationFlags kernel) => Experiments.FastestMilliseconds(
                () =>
                {
                    Cv2.Remap(left, first, places, fractions, kernel);
                    Cv2.Remap(right, second, rightPlaces, rightFractions, kernel);
                },
                kernel == InterpolationFlags.Linear ? 25 : 5);
        }
    }
}
