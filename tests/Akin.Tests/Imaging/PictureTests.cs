using System.Numerics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Tests.Imaging;

[Trait("Kind", "Kernel")]
public class PictureTests
{
    [Fact]
    public void Every_channel_of_every_format_reads_as_every_depth()
    {
        foreach (PixelLayout layout in Enum.GetValues<PixelLayout>())
        {
            foreach (SampleType type in Enum.GetValues<SampleType>())
            {
                foreach (int width in (int[])[1, 17, 64, 66, 135])
                {
                    Picture picture = TestPictures.Noise(width, width, 1, layout, type);
                    ReadsRightly<byte>(picture);
                    ReadsRightly<ushort>(picture);
                    ReadsRightly<float>(picture);
                }
            }
        }
    }

    [Fact]
    public unsafe void A_negative_stride_views_a_bottom_up_bitmap()
    {
        byte* pixels = stackalloc byte[] { 1, 2, 0, 3, 4, 0 };
        Picture picture = Picture.FromPointer((nint)(pixels + 3), 2, 2, PixelLayout.Gray, SampleType.UInt8, -3);
        Assert.Equal([3, 4], picture.Row<byte>(0).ToArray());
        Assert.Equal([2], picture.Crop(new Box(1, 1, 1, 1)).Row<byte>(0).ToArray());
    }

    [Fact]
    public void Views_that_would_reach_outside_their_memory_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Picture.FromMemory(new byte[11], 2, 2, PixelLayout.Rgb));
        Assert.Throws<ArgumentException>(() => Picture.FromMemory(new byte[99], 2, 2, PixelLayout.Rgb, 5));
        Assert.Throws<ArgumentException>(() => TestPictures.Noise(1, 4, 4).Crop(new Box(2, 0, int.MaxValue, 1)));
    }

    [Fact]
    public void A_mask_counts_from_half_of_its_greatest_value()
    {
        using Plane<byte> mask = Masks.FromMask(Picture.FromMemory(new byte[] { 0, 49, 50, 100 }, 4, 1, PixelLayout.Gray), Work.OneThread);
        Assert.Equal([0, 0, 255, 255], mask.RowSpan(0).ToArray());
    }

    private static void ReadsRightly<T>(Picture picture) where T : unmanaged, INumber<T>
    {
        double from = picture.SampleType.FullScale(), to = Formats.SampleTypeOf<T>().FullScale();
        foreach (Channel channel in Enum.GetValues<Channel>())
        {
            using Plane<T> plane = Planes.From<T>(picture, channel, Work.OneThread);
            for (int x = 0; x < picture.Width; x++)
            {
                double Sample(Channel which) => picture.At(x, 0, picture.Layout.IndexOf(which));
                double luma = ((9798 * Sample(Channel.Red)) + (19235 * Sample(Channel.Green)) + (3735 * Sample(Channel.Blue))) / 32768;
                double expected = channel switch
                {
                    Channel.Luma => from == 1 ? luma : Math.Floor(luma + 0.5),
                    Channel.Alpha when !picture.HasAlpha => from,
                    _ => Sample(channel),
                };
                Assert.Equal(expected * to / from, double.CreateChecked(plane[x, 0]), to == 1 ? 1e-6 : 0.51);
            }
        }
    }
}
