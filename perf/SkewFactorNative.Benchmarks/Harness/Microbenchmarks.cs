using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>Times short calls with BenchmarkDotNet, in this process and in short jobs.</summary>
internal static class Microbenchmarks
{
    /// <summary>The median seconds that one call takes.</summary>
    public static double Seconds(BenchContext context, Action call)
    {
        Job job = context.Depth == Depth.Smoke
            ? Job.Dry
            : Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(20)).WithWarmupCount(context.Pick(0, 3, 8))
                .WithIterationCount(context.Pick(0, 5, 11)).WithUnrollFactor(1).WithEvaluateOverhead(false).WithGcForce(false);
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(job.WithToolchain(InProcessNoEmitToolchain.Instance))
            .AddLogger(NullLogger.Instance)
            .WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(BenchContext.OutputPath("BenchmarkDotNet"));

        // A short job ends before tiered compilation has replaced its first, unoptimised code.
        for (long start = Stopwatch.GetTimestamp(); Timing.Since(start) < context.Pick(0, 0.5);)
        {
            call();
        }

        TimedCall.Current = call;
        Summary summary = BenchmarkRunner.Run<TimedCall>(config);
        return 1e-9 * (summary.Reports.SingleOrDefault()?.ResultStatistics?.Median
            ?? throw new InvalidOperationException($"A benchmark failed. {string.Join(' ', summary.ValidationErrors)}"));
    }
}

/// <summary>The one benchmark class, which BenchmarkDotNet needs to be public.</summary>
public class TimedCall
{
    private readonly Action _call = Current;

    internal static Action Current { get; set; } = () => { };

    [Benchmark]
    public void Invoke() => _call();
}
