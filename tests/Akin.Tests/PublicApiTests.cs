using System.Reflection;
using Akin.Imaging;
using Akin.IO;
using Akin.Sensing;

namespace Akin.Tests;

public class PublicApiTests
{
    [Fact]
    public void Every_result_prints_more_than_its_type()
    {
        // A result is what a job returns and a caller cannot make. These are tools.
        string[] tools = ["Gallery", "SplineTable", "SummedAreaTable", "VideoReader"];
        IEnumerable<string> silent =
            from assembly in (Assembly[])[typeof(Picture).Assembly, typeof(PictureFile).Assembly]
            from type in assembly.GetExportedTypes()
            where !type.IsAbstract && !type.IsEnum && type.GetConstructors().Length == 0
            where type.GetMethod(nameof(ToString), []).DeclaringType.Namespace == "System" && !type.IsAssignableTo(typeof(Exception))
            select type.Name;
        Assert.Empty(silent.Except(tools));
    }

    [Fact]
    public void Pictures_and_measurements_say_what_they_hold()
    {
        Picture picture = TestPictures.Noise(1, 40, 6);
        Assert.Equal("40 x 6 Gray UInt8", picture.ToString());
        Assert.Equal(
            "10 Hartley measurements of each row of a 40 x 6 picture (rate 0.25, 4 bits each).",
            CompressedSensing.Sense(picture, 0.25, 1, new() { Bits = 4 }).ToString());
    }
}
