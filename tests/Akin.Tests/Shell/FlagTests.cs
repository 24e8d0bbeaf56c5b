using System.CommandLine;
using System.Globalization;
using Akin.Cli;
using Akin.Costs;
using Akin.Imaging;

namespace Akin.Tests.Shell;

public sealed class FlagTests
{
    private enum Order
    {
        DepthFirst,
        Best,
    }

    [Fact]
    public void Values_are_read_in_any_locale()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        try
        {
            Assert.Equal(0.95, Parse(c => c.Number("--a", "N", ""), "--a 0.95"));
            Assert.Equal((-22.5, -1e1), Parse(c => c.NumberRange("--a", "", ""), "--a -22.5:-1e1"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Every_kind_of_flag_gives_its_value()
    {
        Assert.Equal((-7, 5), Parse(c => c.Range("--a", ""), "--a -7:5"));
        Assert.Equal((-7, 5), Parse(c => c.Range("--a", ""), "--a=-7:5"));
        Assert.Equal((1.5, 1.5), Parse(c => c.NumberRange("--a", "", ""), "--a 1.5"));
        Assert.Equal((9, 9), Parse(c => c.Size("--a", ""), "--a 9"));
        Assert.Equal((9, 7), Parse(c => c.Size("--a", ""), "--a 9x7"));
        Assert.Equal([new Box(-1, 2, 3, 4), new Box(5, 6, 7, 8)], Parse(c => c.Boxes("--a", ""), "--a -1,2,3,4 --a 5,6,7,8"));
        Assert.Equal(Order.DepthFirst, Parse(c => c.Choice<Order>("--a", ""), "--a depth-first"));
        Assert.Equal("depth-first", Flags.NameOf(Order.DepthFirst));
        Assert.Null(Parse(c => c.Integer("--a", "N", ""), ""));
        Assert.Equal(Cost.Auto, Parse(c => c.CostFlags(), ""));
        Assert.Equal(Cost.GemanMcClure(2.5), Parse(c => c.CostFlags(), "--sigma 2.5 --cost geman-mcclure"));
        Assert.Equal(Cost.Power(0.5), Parse(c => c.CostFlags(), "--cost power --exponent 0.5"));
    }

    [Theory]
    [InlineData("--number NaN", "--number")]
    [InlineData("--number 1e999", "--number")]
    [InlineData("--number 0,5", "0.5")]
    [InlineData("--range 5:-7", "the lower first")]
    [InlineData("--range 0:99999999999", "--range")]
    [InlineData("--box 1,2,3", "x,y,width,height")]
    [InlineData("--box 1,2,0,4", "--box")]
    [InlineData("--size 3x", "WxH")]
    [InlineData("--order 1", "depth-first, best")]
    [InlineData("--threads 0", "from 1")]
    [InlineData("--cost nope", "'nope'")]
    [InlineData("--sigma 3", "--cost tukey")]
    [InlineData("--cost huber --sigma -3", "sigma")]
    [InlineData("--cost power", "--exponent")]
    [InlineData("--exponent 2", "--cost power")]
    [InlineData("--draw a.xyz", ".png")]
    [InlineData("--draw a.png -o ./a.png", "both")]
    public void A_bad_value_is_refused_with_its_mend(string line, string naming)
    {
        static Flag<Cost> Declare(JobCommand command)
        {
            _ = (command.Number("--number", "N", ""), command.Range("--range", ""), command.Box("--box", ""), command.Size("--size", ""));
            _ = (command.Choice<Order>("--order", ""), command.Draw(""), command.Output("-o", ""));
            return command.CostFlags();
        }

        Assert.Contains(naming, Assert.Throws<ArgumentException>(() => Parse(Declare, line)).Message, StringComparison.Ordinal);
    }

    private static T Parse<T>(Func<JobCommand, Flag<T>> declare, string line)
    {
        var command = new JobCommand("job", "");
        Flag<T> flag = declare(command);
        ParseResult parsed = command.Runs(_ => ExitCode.Yes).Parse(line);
        Assert.Empty(parsed.Errors);
        command.Execute(parsed);
        return flag.Value;
    }
}
