using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace Akin.Compute;

internal static class Jit
{
    /// <summary>For the small steps inside a kernel.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For a kernel's loop: optimised from its first call, and with registers and an inlining budget of its own.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
