using System.Runtime.CompilerServices;

namespace Akin.Compute;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence is ours to keep: stored files depend on it.</summary>
/// <remarks>It can start anywhere in its sequence, at no cost, by skipping outputs.</remarks>
internal struct SeededRandom(ulong seed, ulong skipped = 0)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = seed + (skipped * Increment);

    [MethodImpl(Jit.Inline)]
    public ulong Next()
    {
        ulong z = state += Increment;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>A whole number from 0 to count - 1.</summary>
    [MethodImpl(Jit.Inline)]
    public int Below(int count) => (int)(((Next() >> 32) * (ulong)count) >> 32);
}
