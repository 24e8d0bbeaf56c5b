using System.Runtime.CompilerServices;

namespace Akin.Compute;

/// <summary>A kernel whose rows do not depend on each other.</summary>
internal interface IRowKernel
{
    void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged;
}

internal static class RowKernels
{
    /// <summary>Runs a kernel on every row, in the bands of <see cref="Work.Rows"/>.</summary>
    public static void EachRow<TKernel>(this Work work, int width, int height, TKernel kernel)
        where TKernel : struct, IRowKernel => work.Rows(width, height, (top, bottom) => Run(kernel, top, bottom));

    /// <summary>Runs a kernel on some rows, on this thread.</summary>
    public static void Run<TKernel>(TKernel kernel, int top, int bottom)
        where TKernel : struct, IRowKernel => Lanes.Run(new Band<TKernel>(kernel, top, bottom));

    private struct Band<TKernel>(TKernel kernel, int top, int bottom) : IKernel
        where TKernel : struct, IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = top; y < bottom; y++)
            {
                kernel.Row<L, V>(y);
            }
        }
    }
}
