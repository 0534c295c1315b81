using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>The outcome of running another program.</summary>
internal sealed record Command(bool Succeeded, string Output, string Errors, double Seconds)
{
    /// <summary>The numbers on the last line of output.</summary>
    public double[] Figures =>
        [.. Output.Trim().Split('\n')[^1].Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))];

    /// <summary>Runs a program to its end. A variable whose value is null is removed from its environment.</summary>
    public static Command Run(string program, IEnumerable<object> arguments, params IEnumerable<(string Name, string? Value)> environment)
    {
        ProcessStartInfo start = new(program, arguments.Select(argument => $"{argument}"))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string? value) in environment)
        {
            start.Environment[name] = value;
        }

        try
        {
            long began = Stopwatch.GetTimestamp();
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new Command(process.ExitCode == 0, output, errors.Result, Timing.Since(began));
        }
        catch (Win32Exception)
        {
            return new Command(false, "", $"{program} was not found", 0);
        }
    }

    /// <summary>Runs the tool that the build script left in artifacts/cli.</summary>
    public static Command Tool(params object[] arguments) =>
        Run("dotnet", [Path.Combine(BenchContext.RepositoryRoot, "artifacts", "cli", "skewfactor.dll"), .. arguments]).OrThrow();

    public Command OrThrow() => Succeeded ? this : throw new InvalidOperationException($"A child process failed: {Errors}");
}
