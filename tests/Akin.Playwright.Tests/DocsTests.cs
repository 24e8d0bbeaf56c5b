namespace BrowserTests;

public class DocsTests
{
    [Fact]
    public void Every_block_for_Playwright_or_Verify_compiles_with_the_using_lines_of_all_three()
    {
        // The real PageTest needs xUnit 2, and .ci/packages compiles the README against it.
        const string Page = """
            partial class Given : Microsoft.Playwright.Xunit.PageTest;
            namespace Microsoft.Playwright.Xunit { public class PageTest { protected IPage Page; } }
            """;
        string[] all = ["Akin.Comparing", "Akin.IO", "Akin.Locating", "Akin.Playwright", "Microsoft.Playwright", "VerifyTests"];
        string errors = Snippets.Errors(forPlaywright: true, Page) + Snippets.Errors(forPlaywright: true, Page, all);
        Assert.True(errors == "", errors);
    }
}
