using Akin.Stereo;

namespace Akin.IO;

/// <summary>One camera's part of a calibration. Each fault is named with the file's own key.</summary>
internal sealed class CameraEntries(Entry file, CameraKeys keys)
{
    public bool HasLens => file.Find(keys.Matrix) is not null || file.Find(keys.Distortion) is not null;

    public bool HasTurn => file.Find(keys.Turn) is not null;

    public bool HasProjection => file.Find(keys.Projection) is not null;

    /// <summary>Turns the complaint of a constructor into one about some entries.</summary>
    public static T About<T>(string names, Func<T> make)
    {
        try
        {
            return make();
        }
        catch (ArgumentException error)
        {
            throw new InvalidDataException($"Its {names} cannot be used. {error.Message}", error);
        }
    }

    public CameraModel Camera()
    {
        Entry matrix = Required(keys.Matrix, 0, "the camera matrix"), distortion = Required(keys.Distortion, 1, "the lens's distortion");
        double[] coefficients = distortion.Numbers();
        double[] intrinsics = matrix.Key == "intrinsics" && matrix.Numbers() is [var fx, var fy, var cx, var cy]
            ? [fx, 0, cx, 0, fy, cy, 0, 0, 1]
            : matrix.Matrix(3, 3);
        LensModel lens = Lens(distortion, coefficients);
        About(matrix.Name, () => new CameraModel(intrinsics, []));

        // ROS gives every lens five coefficients or more.
        coefficients = lens == LensModel.Fisheye && coefficients is [_, _, _, _, 0] ? coefficients[..4] : coefficients;
        return About(distortion.Name, () => new CameraModel(intrinsics, coefficients, lens));
    }

    public Matrix3 Turn()
    {
        Entry turn = Required(keys.Turn, 2, "the rectifying rotation");
        return About(turn.Name, () => Matrix3.Rotation(turn.Matrix(3, 3), "It"));
    }

    /// <summary>The rectified camera, and what is added to a point's x and y before it sees the point.</summary>
    public (CameraModel Ideal, double X, double Y) Projection()
    {
        Entry entry = Required(keys.Projection, 3, "the rectified projection");
        double[] p = entry.Matrix(3, 4);
        return (About(entry.Name, () => new CameraModel([.. p[..3], .. p[4..7], .. p[8..11]], [])), p[3] / p[0], p[7] / p[5]);
    }

    public RectifiedView View() => new(Camera(), Turn(), Projection().Ideal);

    private LensModel Lens(Entry distortion, double[] coefficients)
    {
        if (file.Find("distortionmodel", "lensmodel", "leftdistortionmodel", "rightdistortionmodel") is { Text.Length: > 0 } model)
        {
            return Entry.Fold(model.Text) switch
            {
                "plumbbob" or "rationalpolynomial" or "rational" or "pinhole" or "radtan" or "none" => LensModel.Pinhole,
                "equidistant" or "equi" or "fisheye" or "kannalabrandt" => LensModel.Fisheye,
                _ => throw model.Wrong(
                    $"'{Entry.Shorten(model.Text)}' is an unknown lens model. Known are plumb_bob, rational_polynomial and equidistant"),
            };
        }

        if (file.Find("fisheyemodel", "fisheye") is { } flag)
        {
            return Entry.Fold(flag.Text) is "0" or "false" or "no" ? LensModel.Pinhole : LensModel.Fisheye;
        }

        // OpenCV gives a pinhole lens five coefficients unless it is asked for four, and a fisheye always four.
        return coefficients is not [_, _, var third, var fourth] || (third == 0 && fourth == 0)
            ? LensModel.Pinhole
            : throw distortion.Wrong("has 4 coefficients, which fit two lens models. Add distortion_model: equidistant, or plumb_bob");
    }

    private Entry Required(string[] folded, int name, string meaning) => file.Find(folded)
        ?? throw new InvalidDataException($"It has no {keys.Names[name]}, {meaning}. Add it, or also give the file that has it.");
}
