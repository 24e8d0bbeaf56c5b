using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.Costs;

/// <summary>A function of a byte r from below, in 16 steps that one shuffle looks up: step min(r >> Shift, 15).</summary>
internal readonly struct Staircase
{
    /// <summary>Each step is the least of the function over it, rounded down and cut off at 255.</summary>
    public Staircase(Func<int, double> function, int shift)
    {
        Span<byte> steps = stackalloc byte[16];
        for (int step = 0; step < steps.Length; step++)
        {
            steps[step] = (byte)Math.Min(255, Least(function, step << shift, step < 15 ? (step + 1) << shift : 256));
        }

        (Steps, Shift) = (Vector128.Create(steps), shift);
    }

    public Vector128<byte> Steps { get; }

    public int Shift { get; }

    /// <summary>Where the last step starts.</summary>
    public byte Cap => (byte)(15 << Shift);

    public byte this[int r] => Steps[Math.Min(r >> Shift, 15)];

    /// <summary>The least of a function from one argument to another, which is excluded.</summary>
    public static double Least(Func<int, double> function, int from, int to) => Enumerable.Range(from, to - from).Min(function);

    /// <summary>Looks up bytes that are at most the cap, in the steps repeated for every block.</summary>
    [MethodImpl(Jit.Inline)]
    public static V LookUp<L, V>(V steps, V capped, int shift) where L : struct, ILanes<V> where V : unmanaged =>
        L.LookUpNibbles(steps, L.ShiftRight<ushort>(capped, shift));
}
