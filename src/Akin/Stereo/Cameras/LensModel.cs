namespace Akin.Stereo;

/// <summary>How a lens bends the rays. Both are OpenCV's models, with its order of coefficients.</summary>
public enum LensModel
{
    /// <summary>
    /// k1, k2, p1, p2, then optionally k3; k4, k5, k6 (rational); s1 to s4 (thin prism); and two angles of the sensor's tilt.
    /// ROS calls it <c>plumb_bob</c> or <c>rational_polynomial</c>.
    /// </summary>
    Pinhole,

    /// <summary>k1 to k4, of a polynomial in the ray's angle. ROS calls it <c>equidistant</c>.</summary>
    Fisheye,
}
