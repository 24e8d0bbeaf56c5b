using Akin.Fuzz;

namespace Akin.Tests.Files;

public sealed class MutationTests
{
    private const int Rounds = 400;

    public static TheoryData<string> Names => [.. Targets.All.Select(target => target.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_damaged_file_is_read_or_refused_with_our_own_error(string name)
    {
        Target target = Targets.Named(name);
        byte[][] seeds = target.Seeds();
        Assert.All(seeds, seed => Assert.True(target.Accepts(seed)));

        int refused = 0;
        for (int round = 0; round < Rounds; round++)
        {
            byte[] damaged = Mutate(seeds[round % seeds.Length], new Random(round));
            Exception fault = Record.Exception(() => refused += target.Accepts(damaged) ? 0 : 1);
            Assert.True(fault is null, $"Round {round}, file {Convert.ToBase64String(damaged)}: {fault}");
        }

        Assert.InRange(refused, 1, Rounds);
    }

    private static byte[] Mutate(byte[] seed, Random random)
    {
        List<byte> bytes = [.. seed];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            // Headers and directories lie at the two ends.
            int near = random.Next(Math.Min(bytes.Count, 160));
            int at = random.Next(4) switch { 0 => random.Next(bytes.Count), 1 => bytes.Count - 1 - near, _ => near };
            switch (random.Next(7))
            {
                case 0: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                case 1: bytes[at] = (byte)random.Next(256); break;
                case 2: bytes[at] = random.GetItems<byte>([0, 1, 0x7F, 0x80, 0xFF], 1)[0]; break;
                case 3: bytes[at] = (byte)random.GetItems("0123456789-e. \n".AsSpan(), 1)[0]; break;
                case 4:
                    bytes.InsertRange(at, Enumerable.Repeat(random.Next(2) == 0 ? (byte)'9' : byte.MaxValue, random.Next(1, 20)));
                    break;
                case 5: bytes.RemoveAt(at); break;
                default: bytes.RemoveRange(at, bytes.Count - at); break;
            }
        }

        return [.. bytes];
    }
}
