using Akin.Imaging;
using Akin.Stereo;

namespace Akin.IO;

/// <summary>Finds the rig in the entries of one file or two, by the conventions of Middlebury, KITTI, ROS, Kalibr and OpenCV.</summary>
internal static class RigReader
{
    private const string NotRectified = "It has no P1 and P2, and no Q, so it does not say how the views were rectified.";

    /// <summary>The view chooses among KITTI's cameras. If it is rectified, only the rectified cameras are needed.</summary>
    public static StereoRig Read(Entry[] files, ViewFacts view, bool isRectified)
    {
        var all = new Entry("");
        all.Children.AddRange(files.SelectMany(file => file.Children));

        // A map named left or right holds that camera's values.
        all.Children.AddRange([.. all.Children.Where(side => side.Key is "left" or "right").Take(2)
            .SelectMany(side => side.Children.Select(child => child.As($"{side.Name}.{child.Name}")))]);
        bool isSingle = !Has(all, CameraKeys.Left.Matrix) && Has(all, [.. CameraKeys.Alone.Matrix, .. CameraKeys.Alone.Projection]);
        bool fromZero = Has(all, "m0", "k0", "cameramatrix0");
        return all.Children.Find(child => child.Key == "cam0") is { } first && Has(first, "intrinsics") ? Kalibr(all, isRectified)
            : Has(all, "cam0", "cam1", "doffs") ? Middlebury(all)
            : !fromZero && Has(all, "p0", "p3", "prect00", "prect02") ? Kitti(all, view)
            : Plausible(isSingle ? Ros(files) : Sized(OpenCv(all, fromZero, isRectified), all), view);
    }

    /// <summary>
    /// OpenCV does not save the pictures' size, and a calibration at another gives plausible but wrong depths. It shows in a principal
    /// point that is too far out, or too far in, along both axes.
    /// </summary>
    private static StereoRig Plausible(StereoRig rig, ViewFacts view)
    {
        (double x, double y) = rig.MeanCenter;
        return view.Width > 0 && rig.Calibration.Width is null
            && (x / view.Width, y / view.Height) is ( > 0.65, > 0.65) or ( < 0.35, < 0.35)
            ? throw new InvalidDataException(FormattableString.Invariant(
                $"It seems to be for pictures of about {2 * x:0} x {2 * y:0}, not {view.Width} x {view.Height}, by its principal points. ")
                + "Use pictures of the calibrated size, or state theirs as image_width and image_height.")
            : rig;
    }

    private static bool Has(Entry file, params string[] keys) => file.Children.Exists(child => keys.Contains(child.Key));

    private static StereoRig Middlebury(Entry file)
    {
        const string Form = "[f 0 cx; 0 f cy; 0 0 1]";
        Entry matrix = Required("cam0", Form), baseline = Required("baseline", "193.001");
        if (matrix.Numbers() is not [> 0 and var fx, 0, var x, 0, > 0 and var fy, var y, 0, 0, 1])
        {
            throw matrix.Wrong($"must be a matrix {Form} with a positive f, not '{Entry.Shorten(matrix.Text)}'");
        }

        double length = baseline.Number() > 0 ? baseline.Number() : throw baseline.Wrong("must be a positive number such as 193.001");
        var calibration = new StereoCalibration(fx, length)
        {
            VerticalFocalLength = fy == fx ? null : fy,
            CenterX = x,
            CenterY = y,
            DisparityOffset = Required("doffs", "0").Number(),
        };
        return Sized(new StereoRig(calibration), file);

        Entry Required(string key, string example) =>
            file.Find(key) ?? throw new InvalidDataException($"It has no {key}. Add a line such as {key}={example}.");
    }

    /// <summary>Cameras 0 and 1 are grey, and 2 and 3 colour. Only the raw recordings, of the size S_0n, are not rectified.</summary>
    private static StereoRig Kitti(Entry file, ViewFacts view)
    {
        bool hasGray = Has(file, "p0", "prect00"), hasColor = Has(file, "p3", "prect03");
        int n = hasColor && (!hasGray || view.IsColor) ? 2 : 0;
        CameraEntries left = new(file, CameraKeys.Kitti(n)), right = new(file, CameraKeys.Kitti(n + 1));
        StereoCalibration calibration = Projected(left, right);
        (int? width, int? height) = SizeOf(file.Find($"srect0{n}"));
        return (width, height) != (view.Width, view.Height) && SizeOf(file.Find($"s0{n}")) == (view.Width, view.Height)
            ? new StereoRig(calibration, left.View(), right.View()).WithSize(view.Width, view.Height)
            : new StereoRig(calibration).WithSize(width, height);
    }

    /// <summary>A file for each camera. The right one's projection holds the baseline, so their order does not matter.</summary>
    private static StereoRig Ros(Entry[] files)
    {
        if (files.Length != 2)
        {
            throw new InvalidDataException("It describes one camera. Give the files of both, as ROS writes left.yaml and right.yaml.");
        }

        CameraEntries[] pair =
            [.. files.Select(file => new CameraEntries(file, CameraKeys.Alone)).OrderBy(camera => -camera.Projection().X)];
        var rig = new StereoRig(Projected(pair[0], pair[1]), pair[0].View(), pair[1].View());
        return SizeIn(files[0]) == SizeIn(files[1])
            ? Sized(rig, files[0])
            : throw new InvalidDataException("Its two cameras are for pictures of different sizes.");
    }

    /// <summary>The first two cameras of a chain. The second has the transform from the first one's points to its own.</summary>
    private static StereoRig Kalibr(Entry file, bool isRectified)
    {
        Entry[] cameras = [Required(file, "cam0"), Required(file, "cam1")];
        if (Array.Find([.. cameras.Select(camera => camera.Find("cameramodel"))], model => model is { Text: not "pinhole" }) is { } other)
        {
            throw other.Wrong($"'{Entry.Shorten(other.Text)}' is an unknown lens model. Of Kalibr's, pinhole is known");
        }

        CameraModel[] models = Array.ConvertAll(cameras, camera => new CameraEntries(camera, CameraKeys.Alone).Camera());
        Entry transform = Required(cameras[1], "T_cn_cnm1");
        double[] m = isRectified ? throw new InvalidDataException(NotRectified) : transform.Matrix(4, 4);
        StereoRig rig = CameraEntries.About(
            transform.Name, () => new StereoRig(models[0], models[1], [.. m[..3], .. m[4..7], .. m[8..11]], [m[3], m[7], m[11]]));
        return Sized(rig, cameras[0]);

        static Entry Required(Entry map, string name) =>
            map.Find(Entry.Fold(name)) ?? throw new InvalidDataException($"It has no {name}. Calibrate both cameras as one chain.");
    }

    /// <summary>What stereoRectify gave is kept where it is there, so the views are those that the user's other programs make.</summary>
    private static StereoRig OpenCv(Entry file, bool fromZero, bool isRectified)
    {
        (CameraKeys Left, CameraKeys Right) keys = fromZero ? CameraKeys.FromZero : (CameraKeys.Left, CameraKeys.Right);
        CameraEntries left = new(file, keys.Left), right = new(file, keys.Right);
        Entry? rotation = file.Find("r", "rot", "rotation", "rotationmatrix"), q = file.Find("q", "disparitytodepthmap");
        bool projects = left.HasProjection || right.HasProjection, turns = left.HasTurn || right.HasTurn;
        if ((projects || q is not null) && (isRectified || !(left.HasLens || right.HasLens || turns || rotation is not null)))
        {
            return new StereoRig(projects ? Projected(left, right) : Reprojected(q!));
        }

        if (!left.HasLens && !right.HasLens && !turns && rotation is null)
        {
            throw new InvalidDataException(
                "It has no calibration that Akin knows: Middlebury's cam0, KITTI's P0, ROS's camera_matrix, or OpenCV's M1 or Q.");
        }

        if (isRectified)
        {
            throw new InvalidDataException(NotRectified);
        }

        (CameraModel first, CameraModel second) = (left.Camera(), right.Camera());
        if (projects && (turns || rotation is null))
        {
            return new StereoRig(Projected(left, right), left.View(), right.View());
        }

        Entry? shift = file.Find("t", "trans", "translation", "translationvector");
        if (rotation is null || shift is null)
        {
            string lacking = rotation is null ? "R, the rotation" : "T, the translation";
            throw new InvalidDataException($"It has no {lacking} between the cameras. Add it, or also give the file that has it.");
        }

        CameraEntries.About(rotation.Name, () => Matrix3.Rotation(rotation.Numbers(), "It"));
        return CameraEntries.About(
            $"{rotation.Name} and {shift.Name}", () => new StereoRig(first, second, rotation.Numbers(), shift.Matrix(3, 1)));
    }

    private static StereoCalibration Projected(CameraEntries left, CameraEntries right)
    {
        ((CameraModel a, double ax, double ay), (CameraModel b, double bx, double by)) = (left.Projection(), right.Projection());
        return CameraEntries.About("projections", () =>
        {
            RectifiedView.RequireSideBySide((bx - ax, by - ay, 0));
            return Math.Abs(a.FocalX - b.FocalX) + Math.Abs(a.FocalY - b.FocalY) + Math.Abs(a.CenterY - b.CenterY) < 0.1
                ? StereoCalibration.Of(a, b, ax - bx)
                : throw new ArgumentException("They differ in focal length or in cy, so they are not those of a rectified pair.");
        });
    }

    /// <summary>Q takes (x, y, d, 1) to (x - cx, y - cy, f, (d + doffs) / baseline).</summary>
    private static StereoCalibration Reprojected(Entry q) =>
        q.Matrix(4, 4) is [1, 0, 0, var x, 0, 1, 0, var y, 0, 0, 0, > 0 and var focal, 0, 0, > 0 and var nearness, var offset]
            ? CameraEntries.About(q.Name, () =>
                new StereoCalibration(focal, 1 / nearness) { CenterX = -x, CenterY = -y, DisparityOffset = offset / nearness })
            : throw q.Wrong("is singular or not of the form [1 0 0 -cx; 0 1 0 -cy; 0 0 0 f; 0 0 1/baseline w], with f and baseline > 0");

    private static StereoRig Sized(StereoRig rig, Entry file) => rig.WithSize(SizeIn(file).Width, SizeIn(file).Height);

    private static (int? Width, int? Height) SizeIn(Entry file) => file.Find("imagesize", "size", "resolution") is { } both
        ? SizeOf(both)
        : (Side(file.Find("width", "imagewidth", "leftwidth")), Side(file.Find("height", "imageheight", "leftheight")));

    private static (int? Width, int? Height) SizeOf(Entry? entry) => entry is null ? default
        : entry.Find("width") is { } named ? (Side(named), Side(entry.Find("height")))
        : entry.Numbers() is [var width, var height] ? (Whole(entry, width), Whole(entry, height))
        : throw entry.Wrong("must be a width and a height");

    private static int? Side(Entry? entry) => entry is null ? null : Whole(entry, entry.Number());

    private static int Whole(Entry entry, double side) =>
        side is >= 1 and <= Picture.MaxSide && double.IsInteger(side) ? (int)side : throw entry.Wrong("must be a whole number of pixels");
}

/// <summary>What a calibration needs to know of the pictures.</summary>
internal readonly record struct ViewFacts(int Width, int Height, bool IsColor);
