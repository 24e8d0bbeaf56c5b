namespace Akin.IO;

/// <summary>The folded keys under which files give one camera's values, and the names by which messages ask for them.</summary>
internal sealed record CameraKeys(string[] Matrix, string[] Distortion, string[] Turn, string[] Projection, string[] Names)
{
    private static readonly string[] Matrices = ["m", "k", "cm", "mtx", "cameramatrix", "intrinsic", "intrinsics", "intrinsicmatrix"];
    private static readonly string[] Distortions =
        ["d", "dist", "distcoeff", "distcoeffs", "distortion", "distortioncoeffs", "distortioncoefficients"];
    private static readonly string[] Turns = ["r", "rect", "rectification", "rectificationmatrix"];
    private static readonly string[] Projections = ["p", "proj", "projmatrix", "projection", "projectionmatrix"];

    /// <summary>In a file for one camera.</summary>
    public static CameraKeys Alone { get; } = new(
        Matrices, Distortions, Turns, Projections,
        ["camera_matrix", "distortion_coefficients", "rectification_matrix", "projection_matrix"]);

    public static CameraKeys Left { get; } = Side(1, "left");

    public static CameraKeys Right { get; } = Side(2, "right");

    /// <summary>Where the cameras are counted from 0.</summary>
    public static (CameraKeys Left, CameraKeys Right) FromZero { get; } = (Side(0, "left"), Side(1, "right"));

    /// <summary>In KITTI's calib_cam_to_cam.txt.</summary>
    public static CameraKeys Kitti(int n) =>
        new([$"k0{n}"], [$"d0{n}"], [$"rrect0{n}"], [$"prect0{n}", $"p{n}"], [$"K_0{n}", $"D_0{n}", $"R_rect_0{n}", $"P{n}"]);

    /// <summary>Such as M1, cameraMatrixL, K_left and LEFT.K.</summary>
    private static CameraKeys Side(int n, string side)
    {
        string[] Marked(string[] stems) => [.. stems.SelectMany(stem => (string[])[stem + n, stem + side[0], stem + side, side + stem])];
        return new(Marked(Matrices), Marked(Distortions), Marked(Turns), Marked(Projections), [$"M{n}", $"D{n}", $"R{n}", $"P{n}"]);
    }
}
