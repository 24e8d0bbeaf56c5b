using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Ranks the pixels of a finished map. Errors gather at holes and at jumps in depth, so confidence is the share of a pixel's neighbours
/// that are trusted and agree with it, times how clearly its own match won, where the method knows that.
/// </summary>
internal static unsafe class Confidence
{
    public const int Radius = 4;

    /// <summary>The lead that gives half confidence.</summary>
    private const float HalfLead = 16;

    public static Picture Of(Picture disparity, Picture reasons, Plane<byte>? lead, Work work)
    {
        using var trusted = new Plane<float>(disparity.Width, disparity.Height, Radius);
        work.Rows(trusted.Width, trusted.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                ReadOnlySpan<float> values = disparity.Row<float>(y);
                ReadOnlySpan<byte> marks = reasons.Row<byte>(y);
                float* row = trusted.Row(y);
                for (int x = 0; x < values.Length; x++)
                {
                    row[x] = marks[x] == 0 ? values[x] : float.NaN;
                }
            }
        });
        trusted.ExtendEdges();
        var confidence = Picture.AllocateMap(disparity.Width, disparity.Height);
        work.Rows(trusted.Width, trusted.Height, (top, bottom) => Lanes.Run(new Rows(trusted, lead, confidence, top, bottom)));
        return confidence;
    }

    private readonly struct Rows(Plane<float> trusted, Plane<byte>? lead, Picture confidence, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var line = new Scratch<float>(trusted.Width);
            V one = L.Create(1f);
            for (int y = top; y < bottom; y++)
            {
                for (int x = 0; x < trusted.Width; x += L.Count<float>())
                {
                    V own = L.Load(trusted.Row(y) + x), count = default;
                    for (int dy = -Radius; dy <= Radius; dy += 2)
                    {
                        float* row = trusted.Row(y + dy) + x;
                        for (int dx = -Radius; dx <= Radius; dx += 2)
                        {
                            V agrees = L.LessOrEqual<float>(L.Abs<float>(L.Subtract<float>(L.Load(row + dx), own)), one);
                            count = L.Add<float>(count, L.And(agrees, one));
                        }
                    }

                    V share = L.Divide<float>(count, L.Create(25f));
                    if (lead is not null)
                    {
                        V margin = L.Int32ToSingle(L.LoadBytesAs32(lead.Row(y) + x));
                        share = L.Multiply<float>(share, L.Divide<float>(margin, L.Add<float>(margin, L.Create(HalfLead))));
                    }

                    L.Store(share, line.Pointer + x);
                }

                line.Span.CopyTo(confidence.WritableRow<float>(y));
            }
        }
    }
}
