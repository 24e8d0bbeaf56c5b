namespace BrowserTests;

public class DocsTests
{
    [Fact]
    public void Every_block_for_Playwright_or_Verify_compiles_with_the_using_lines_of_all_three()
    {
        const string Page = "partial class Given { protected Microsoft.Playwright.IPage Page; }";
        Assert.Equal("", Snippets.Errors(forPlaywright: true, Page));

        string[] all = ["Akin.Comparing", "Akin.IO", "Akin.Locating", "Akin.Playwright", "Microsoft.Playwright", "VerifyTests"];
        Assert.Equal("", Snippets.Errors(forPlaywright: true, Page, all));
    }
}
