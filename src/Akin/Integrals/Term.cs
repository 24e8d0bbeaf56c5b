using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>What each pixel adds to a sum: a channel's sample or its square. The rest applies to float samples only.</summary>
internal sealed record Term(Channel Channel, bool Squared = false)
{
    /// <summary>Taken from the sample first.</summary>
    public double Offset { get; init; }

    /// <summary>Adding and then subtracting a cut rounds a value to a grid. What each cut holds is dropped, in turn.</summary>
    public double[] DroppedCuts { get; init; } = [];

    /// <summary>Rounds what is left. Zero keeps it all.</summary>
    public double Cut { get; init; }

    /// <summary>A picture's channels in their order in memory. An unused fourth sample reads as opaque alpha.</summary>
    public static Channel[] ChannelsOf(Picture picture)
    {
        Channel[] channels = picture.Channels < 3 ? [Channel.Luma, Channel.Alpha]
            : picture.Layout.IndexOf(Channel.Red) == 0 ? [Channel.Red, Channel.Green, Channel.Blue, Channel.Alpha]
            : [Channel.Blue, Channel.Green, Channel.Red, Channel.Alpha];
        return channels[..picture.Channels];
    }
}
