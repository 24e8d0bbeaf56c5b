using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(BrowserTests.Site))]

namespace BrowserTests;

/// <summary>A server on loopback, and the Chromium on PATH. Without one, a test that opens a page is skipped.</summary>
public sealed class Site : IAsyncDisposable
{
    /// <summary>Ample for a busy machine. Only a test that fails waits so long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly TcpListener server = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<string, (string Headers, Task<byte[]> Body)> files = new();
    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> launch = new(LaunchAsync);

    public Site()
    {
        server.Start();
        _ = ServeAsync();
    }

    /// <summary>The address of a new file, which is sent once its body is there.</summary>
    public string Add(string headers, Task<byte[]> body)
    {
        string path = $"/{Guid.NewGuid():N}";
        files[path] = (headers, body);
        return $"http://{server.LocalEndpoint}{path}";
    }

    public string Add(string html, string headers = "") => Add(
        $"Content-Type: text/html; charset=utf-8\r\n{headers}", Task.FromResult(Encoding.UTF8.GetBytes("<!doctype html>" + html)));

    public async Task<IPage> OpenAsync(string html, float scale = 1, bool isPhone = false, string headers = "")
    {
        FindBrowser();
        IPage page = await (await launch.Value).Browser.NewPageAsync(
            new() { ViewportSize = new() { Width = 400, Height = 300 }, DeviceScaleFactor = scale, IsMobile = isPhone });
        await page.GotoAsync(Add(html, headers), new() { WaitUntil = WaitUntilState.DOMContentLoaded });
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        server.Dispose();
        if (launch is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            (IPlaywright driver, IBrowser browser) = await launch.Value;
            await browser.CloseAsync();
            driver.Dispose();
        }
    }

    private static string FindBrowser() => Tools.Find("chromium", "google-chrome", "chrome");

    private static async Task<(IPlaywright, IBrowser)> LaunchAsync()
    {
        IPlaywright driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = FindBrowser(), Args = ["--disable-quic"] }));
    }

    private async Task ServeAsync()
    {
        while (true)
        {
            _ = AnswerAsync(await server.AcceptTcpClientAsync());
        }
    }

    private async Task AnswerAsync(TcpClient client)
    {
        using (client)
        {
            using var request = new StreamReader(client.GetStream());
            string path = (await request.ReadLineAsync())?.Split(' ')[1] ?? "";
            while (!string.IsNullOrEmpty(await request.ReadLineAsync()))
            {
            }

            (string status, byte[] body) = files.TryGetValue(path, out var file) ? ("200 OK", await file.Body) : ("404 Not Found", []);
            string head = $"HTTP/1.1 {status}\r\n{file.Headers}Content-Length: {body.Length}\r\nConnection: close\r\n\r\n";
            await client.GetStream().WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(head), .. body]);
        }
    }
}
