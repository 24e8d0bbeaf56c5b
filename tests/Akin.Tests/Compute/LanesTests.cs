using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Akin.Compute;

namespace Akin.Tests.Compute;

[Trait("Kind", "Kernel")]
public class LanesTests
{
    [Fact]
    public void The_run_got_the_instruction_set_that_it_asked_for()
    {
        string expected = Environment.GetEnvironmentVariable("AKIN_EXPECT_DISABLED") switch
        {
            "EnableHWIntrinsic" => "no vector instructions",
            "EnableAVX2" => "128-bit vectors",
            null when Vector512.IsHardwareAccelerated => "AVX-512",
            _ => Avx2.IsSupported ? "AVX2" : "128-bit vectors",
        };
        Assert.Equal(expected, Lanes.InstructionSet);
    }

    [Fact]
    public void Every_operation_matches_plain_code_at_128_bits() => Check<Lanes128, Vector128<byte>>();

    [Fact]
    public void Every_operation_matches_plain_code_at_256_bits()
    {
        Assert.SkipUnless(Avx2.IsSupported, "This run has no AVX2.");
        Check<Lanes256, Vector256<byte>>();
    }

    [Fact]
    public void Every_operation_matches_plain_code_at_512_bits()
    {
        Assert.SkipUnless(Avx512BW.IsSupported, "This run has no AVX-512.");
        Check<Lanes512, Vector512<byte>>();
    }

    private static void Check<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        using var definitions = new LaneDefinitions<L, V>();
        for (int seed = 0; seed < 60; seed++)
        {
            definitions.Check(seed);
        }

        string[] missing = [.. typeof(ILanes<V>).GetMethods().Select(operation => operation.Name).Except(definitions.Checked)];
        Assert.True(missing.Length == 0, $"Give these operations their plain code in LaneDefinitions: {string.Join(", ", missing)}.");
    }
}
