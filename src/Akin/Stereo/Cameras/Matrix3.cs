using Vector = (double X, double Y, double Z);

namespace Akin.Stereo;

/// <summary>A 3 x 3 matrix, by its rows.</summary>
internal readonly record struct Matrix3(Vector A, Vector B, Vector C)
{
    public static Matrix3 Identity => new((1, 0, 0), (0, 1, 0), (0, 0, 1));

    public Matrix3 Transposed => new((A.X, B.X, C.X), (A.Y, B.Y, C.Y), (A.Z, B.Z, C.Z));

    public static Vector operator *(Matrix3 m, Vector v) => (Dot(m.A, v), Dot(m.B, v), Dot(m.C, v));

    public static Matrix3 operator *(Matrix3 m, Matrix3 n) => new(n.Transposed * m.A, n.Transposed * m.B, n.Transposed * m.C);

    public static double Length(Vector v) => Math.Sqrt(Dot(v, v));

    /// <summary>A rotation from nine numbers, or from three: its axis times its angle in radians. The name starts the message.</summary>
    public static Matrix3 Rotation(ReadOnlySpan<double> values, string name)
    {
        Matrix3 m = values switch
        {
            [var x, var y, var z] => About((x, y, z), Length((x, y, z))),
            { Length: 9 } => new((values[0], values[1], values[2]), (values[3], values[4], values[5]), (values[6], values[7], values[8])),
            _ => throw new ArgumentException($"{name} must have 9 numbers, or 3 as a rotation vector, not {values.Length}."),
        };

        // Files are often typed in with four decimals.
        return (m * m.Transposed).DistanceTo(Identity) < 0.003 && Dot(Cross(m.A, m.B), m.C) > 0
            ? m
            : throw new ArgumentException($"{name} is not a rotation: it is singular or not finite, or it scales or mirrors.");
    }

    /// <summary>The least rotation that takes one direction to another.</summary>
    public static Matrix3 Between(Vector from, Vector to) => About(Cross(from, to), Math.Atan2(Length(Cross(from, to)), Dot(from, to)));

    /// <summary>Half of this rotation, which is by less than half a turn.</summary>
    public Matrix3 Half()
    {
        Vector axis = (C.Y - B.Z, A.Z - C.X, B.X - A.Y);
        return About(axis, Math.Atan2(Length(axis), A.X + B.Y + C.Z - 1) / 2);
    }

    public double DistanceTo(Matrix3 other) => Apart(A, other.A) + Apart(B, other.B) + Apart(C, other.C);

    /// <summary>Rodrigues's formula.</summary>
    private static Matrix3 About(Vector axis, double angle)
    {
        double length = Length(axis);
        if (length == 0)
        {
            return Identity;
        }

        (double x, double y, double z) = (axis.X / length, axis.Y / length, axis.Z / length);
        (double s, double c) = Math.SinCos(angle);
        double t = 1 - c;
        return new(
            (c + (t * x * x), (t * x * y) - (s * z), (t * x * z) + (s * y)),
            ((t * x * y) + (s * z), c + (t * y * y), (t * y * z) - (s * x)),
            ((t * x * z) - (s * y), (t * y * z) + (s * x), c + (t * z * z)));
    }

    private static double Dot(Vector a, Vector b) => (a.X * b.X) + (a.Y * b.Y) + (a.Z * b.Z);

    private static Vector Cross(Vector a, Vector b) => ((a.Y * b.Z) - (a.Z * b.Y), (a.Z * b.X) - (a.X * b.Z), (a.X * b.Y) - (a.Y * b.X));

    private static double Apart(Vector a, Vector b) => Length((a.X - b.X, a.Y - b.Y, a.Z - b.Z));
}
