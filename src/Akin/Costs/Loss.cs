using System.Diagnostics;

namespace Akin.Costs;

/// <summary>A loss with its parameter settled: the function ρ of one absolute difference (Chen et al., section II.E).</summary>
internal sealed class Loss
{
    private readonly Func<double, double>? custom;

    /// <summary>Settles a cost's loss for samples whose white is the full scale.</summary>
    public Loss(Cost cost, double fullScale)
    {
        Debug.Assert(cost.IsLoss);
        (Kind, custom) = (cost.Kind, cost.CustomLoss);
        Parameter = cost.Parameter ?? (DefaultSigma(Kind) * fullScale / 255);
        FeasibleP = Kind switch
        {
            CostKind.Sad or CostKind.Truncated => 1,
            CostKind.Power => Math.Ceiling(Parameter),
            CostKind.Custom => cost.CustomFeasibleP,
            _ => 2,
        };
    }

    public CostKind Kind { get; }

    /// <summary>The sigma, or the exponent of <c>power</c>.</summary>
    public double Parameter { get; }

    /// <summary>The least whole p for which ρ(a) + ρ(b) is at least ρ of the p-norm of a and b.</summary>
    public double FeasibleP { get; }

    /// <summary>Whether ρ never falls, which every lower bound needs.</summary>
    public bool IsMonotone => Kind != CostKind.Triweight;

    /// <summary>Whether ρ has a greatest value, so that an outlier costs the same however far off it is.</summary>
    public bool Saturates =>
        Kind is CostKind.Tukey or CostKind.GemanMcClure or CostKind.Truncated or CostKind.Trimmed or CostKind.Triweight;

    /// <summary>Whether ρ flattens without falling, so that a few great differences cost less than many small ones.</summary>
    public bool ForgivesOutliers => IsMonotone && (Saturates || Kind == CostKind.Lorentzian || (Kind == CostKind.Power && Parameter < 1));

    /// <summary>ρ of every difference of two bytes.</summary>
    public double[] ByteTable
    {
        get
        {
            if (field is null)
            {
                double[] table = new double[256];
                Tabulate(table);
                field = table;
            }

            return field;
        }
    }

    /// <summary>The same as floats, at an address that holds for as long as the loss lives.</summary>
    public float[] PinnedByteTable
    {
        get
        {
            if (field is null)
            {
                float[] table = GC.AllocateArray<float>(ByteTable.Length, pinned: true);
                Array.ConvertAll(ByteTable, value => (float)value).CopyTo(table, 0);
                Interlocked.CompareExchange(ref field, table, null);
            }

            return field;
        }
    }

    public double this[double r]
    {
        get
        {
            double s = Parameter, capped = Math.Min(r, s);
            return Kind switch
            {
                CostKind.Sad => r,
                CostKind.Ssd => r * r,
                CostKind.Power => Math.Pow(r, s),
                CostKind.Huber => capped * (r - (capped / 2)),
                CostKind.Tukey => Tukey(capped * capped, s * s),
                CostKind.GemanMcClure => r * r / ((r * r) + (s * s)),
                CostKind.Truncated => capped,
                CostKind.Lorentzian => LogOnePlus(r * r / (2 * s * s)),
                CostKind.Trimmed => capped * capped / 2,
                CostKind.Triweight => r <= 3 * s ? capped * capped : 0,
                _ => custom!(r),
            };
        }
    }

    /// <summary>ρ at 0, 1, 2 and so on.</summary>
    public void Tabulate(Span<double> table)
    {
        for (int r = 0; r < table.Length; r++)
        {
            table[r] = this[r];
        }
    }

    /// <summary>
    /// In 8-bit levels. Noise of 4 levels, as from a sensor or JPEG, costs a loss that levels off just under a fifth of an outlier.
    /// Triweight's is the least at which no difference falls back to 0.
    /// </summary>
    private static double DefaultSigma(CostKind kind) => kind switch
    {
        CostKind.Huber => 6,
        CostKind.GemanMcClure => 7,
        CostKind.Truncated => 17,
        CostKind.Lorentzian => 3,
        CostKind.Trimmed => 10,
        CostKind.Triweight => 85,
        _ => 15,
    };

    // s²/6 (1 - (1 - q)³) multiplied out, because the printed form cancels to 0 for small q = r²/s².
    private static double Tukey(double r2, double s2) => r2 / 6 * (3 - (r2 / s2 * (3 - (r2 / s2))));

    private static double LogOnePlus(double x) => x < 1e-5 ? x * (1 - (x / 2)) : Math.Log(1 + x);
}
