namespace Akin.Imaging;

/// <summary>The number type of one channel of one pixel.</summary>
public enum SampleType
{
    /// <summary>A <see cref="byte"/>; white is 255.</summary>
    UInt8,

    /// <summary>A <see cref="ushort"/> in the machine's byte order; white is 65535.</summary>
    UInt16,

    /// <summary>A <see cref="float"/>; white is 1.</summary>
    Float32,
}
