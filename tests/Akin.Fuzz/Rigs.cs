using System.IO.Compression;
using System.Text;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Fuzz;

/// <summary>Calibrations in each syntax. The first three describe one rig.</summary>
internal static class Rigs
{
    public const string Yaml = """
        %YAML:1.0
        ---
        # The bench rig
        M1: !!opencv-matrix
           rows: 3
           cols: 3
           dt: d
           data: [ 200., 0., 1.2e+02, 0.,
               202., 78., 0., 0., 1. ]
        D1: &lens [ -0.2, 0.05, 1.e-03, -1.e-03, 0. ]
        M2: [[206, 0, 117], [0, 207, 83], [0, 0, 1]]
        D2: *lens
        R: [ 0.02, 0.03, -0.015 ]
        T: !!opencv-matrix
           rows: 3
           cols: 1
           dt: d
           data: [ -60., 1.5, 2. ]

        """;

    public const string Xml = """
        <?xml version="1.0"?>
        <opencv_storage>
        <!-- The bench rig -->
        <cameraMatrixL type_id="opencv-matrix"><rows>3</rows><cols>3</cols><dt>d</dt>
          <data>
            200. 0. 1.2e+02 0. 202.
            78. 0. 0. 1.</data></cameraMatrixL>
        <distL>-0.2 0.05 1.e-03 -1.e-03 0.</distL>
        <cameraMatrixR>206 0 117 0 207 83 0 0 1</cameraMatrixR>
        <distR>-0.2 0.05 1.e-03 -1.e-03 0.</distR>
        <R>0.02 0.03 -0.015</R><T><_>-60</_><_>1.5</_><_>2</_></T><note/>
        </opencv_storage>
        """;

    public const string Json = """
        {
            // The bench rig
            "K1": { "type_id": "opencv-matrix", "rows": 3, "cols": 3, "dt": "d",
                "data": [ 200.0, 0.0, 120.0, 0.0, 202.0, 78.0, 0.0, 0.0, 1.0 ] },
            "D1":[[-0.2,0.05,1e-3,-1e-3,0]], "from": "a \" // b", /* the right camera */
            "K2": [206, 0, 117, 0, 207, 83, 0, 0, 1], "D2": [-0.2, 0.05, 0.001, -0.001, 0],
            "R": [0.02, 0.03, -0.015], "T": [[-60], [1.5], [2]]
        }
        """;

    public const string Kalibr = """
        cam0:
          camera_model: pinhole
          distortion_coeffs: [-0.2, 0.05, 0.001, -0.001]
          distortion_model: radtan
          intrinsics: [200, 202, 120, 78]
          resolution: [240, 160]
        cam1:
          T_cn_cnm1:
          - [0.9998, -0.02, 0, -0.06]
          - [0.02, 0.9998, 0, 0.0015]
          - [0, 0, 1, 0.002]
          - [0, 0, 0, 1]
          distortion_coeffs: [-0.2, 0.05, 0.001, -0.001]
          distortion_model: radtan
          intrinsics: [206, 207, 117, 83]

        """;

    /// <summary>The same rig by sides, with OpenCV's base64 for T.</summary>
    public const string Nested = """
        left: {K: [200, 0, 120, 0, 202, 78, 0, 0, 1], D: [-0.2, 0.05, 0.001, -0.001, 0]}
        right: {K: [206, 0, 117, 0, 207, 83, 0, 0, 1], D: [-0.2, 0.05, 0.001, -0.001, 0]}
        R: [0.9998, -0.02, 0, 0.02, 0.9998, 0, 0, 0, 1]
        T: !!opencv-matrix
           rows: 3
           cols: 1
           dt: d
           data: !!binary |
              MWQgICAgICAgICAgICAgICAgICAgICAg
              uB6F61G4rr/6fmq8dJNYP/yp8dJNYmA/

        """;

    public const string Kitti = """
        calib_time: 09-Jan-2012 13:57:47
        P0: 7.0e+02 0 6.0e+02 0 0 7.0e+02 1.8e+02 0 0 0 1 0
        P1: 7.0e+02 0 6.0e+02 -3.5e+02 0 7.0e+02 1.8e+02 0 0 0 1 0
        P2: 7.0e+02 0 6.0e+02 4.2e+01 0 7.0e+02 1.8e+02 -0.3 0 0 1 0.004
        P3: 7.0e+02 0 6.0e+02 -3.78e+02 0 7.0e+02 1.8e+02 2.3 0 0 1 0.003
        R0_rect: 1 0 0 0 1 0 0 0 1

        """;

    public const string RosLeft = """
        camera_name: left
        camera_matrix: {rows: 3, cols: 3, data: [200, 0, 120, 0, 202, 78, 0, 0, 1]}
        distortion_model: equidistant
        distortion_coefficients: {rows: 1, cols: 4, data: [0.02, -0.01, 0.003, 0.001]}
        rectification_matrix: {rows: 3, cols: 3, data: [1, 0, 0, 0, 1, 0, 0, 0, 1]}
        projection_matrix: {rows: 3, cols: 4, data: [190, 0, 119, 0, 0, 190, 80, 0, 0, 0, 1, 0]}

        """;

    public const string RosRight = """
        distortion_model: "rational_polynomial"
        D: [0.4, -0.1, 0.001, 0.002, 0.01, 0.6, -0.05, 0.02]
        K: [206, 0, 117, 0, 207, 83, 0, 0, 1]
        R: [0.9998, -0.02, 0, 0.02, 0.9998, 0, 0, 0, 1]
        P: [190, 0, 121, -11.4, 0, 190, 80, 0, 0, 0, 1, 0]

        """;

    public static byte[] Gzipped(string text)
    {
        var bytes = new MemoryStream();
        using (var packer = new GZipStream(bytes, CompressionLevel.Optimal))
        {
            packer.Write(Encoding.UTF8.GetBytes(text));
        }

        return bytes.ToArray();
    }

    /// <summary>Reads one file, or two texts that a tilde parts, and rectifies a small picture with them.</summary>
    public static object Rectify(Stream stream)
    {
        byte[] bytes = stream.Peek((int)stream.Remaining()).ToArray();
        int cut = bytes is [0x1F, ..] ? -1 : Array.IndexOf(bytes, (byte)'~');
        byte[][] files = cut < 0 ? [bytes] : [bytes[..cut], bytes[(cut + 1)..]];
        Picture view = Seeds.Pattern();
        Entry[] entries = Array.ConvertAll(files, file => CalibrationSyntax.Parse(new MemoryStream(file)));
        return RigReader.Read(entries, default, isRectified: false).WithSize(null, null).Rectify(view, view);
    }
}
