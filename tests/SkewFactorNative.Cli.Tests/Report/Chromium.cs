using PuppeteerSharp;

namespace SkewFactorNative.Cli.Tests.Report;

/// <summary>One headless Chromium for a class of tests: the one that SKEWFACTOR_CHROMIUM names, or else the first on PATH.</summary>
public sealed class Chromium : IAsyncLifetime
{
    internal const string Absent = "No Chromium or Chrome was found. Put one on PATH, or set SKEWFACTOR_CHROMIUM to its executable.";

    private static readonly string[] Names =
        ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe", "msedge.exe"];

    private IBrowser? _browser;

    internal static string? Executable { get; } = Environment.GetEnvironmentVariable("SKEWFACTOR_CHROMIUM") is { Length: > 0 } named
        ? named
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    public async Task InitializeAsync()
    {
        if (Executable is null)
        {
            return;
        }

        // Chromium refuses to start as root with its sandbox on.
        string[] sandbox = Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : [];
        string[] quiet =
        [
            "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
        ];

        // No time limits: a busy machine is not a fault of the page.
        LaunchOptions options = new() { ExecutablePath = Executable, Args = [.. quiet, .. sandbox], Timeout = 0, ProtocolTimeout = int.MaxValue };
        _browser = await Puppeteer.LaunchAsync(options);
        _browser.DefaultWaitForTimeout = int.MaxValue;
    }

    public async Task DisposeAsync()
    {
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }
    }

    internal Task<IPage> NewPageAsync() => (_browser ?? throw new InvalidOperationException(Absent)).NewPageAsync();
}
