using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Benchmarks;

/// <summary>The processor's clock, as a chain of dependent operations of one cycle each shows it.</summary>
internal static class Clock
{
    private const int Turns = 20_000_000, OperationsPerTurn = 4;

    private static long sink;

    public static double CyclesPerMillisecond { get; } =
        (double)Turns * OperationsPerTurn / Experiments.FastestMilliseconds(() => sink = Chain(sink + 1), 5);

    public static double CyclesOf(Action job, int calls) => CyclesPerMillisecond / calls * Experiments.FastestMilliseconds(
        () =>
        {
            for (int i = 0; i < calls; i++)
            {
                job();
            }
        },
        9);

    [MethodImpl(Jit.Kernel)]
    private static long Chain(long value)
    {
        for (long i = 0; i < Turns; i++)
        {
            value = (((value + i) ^ i) - i) ^ Turns;
        }

        return value;
    }
}
