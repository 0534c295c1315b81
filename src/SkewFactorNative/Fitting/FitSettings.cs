using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Fitting;

/// <summary>A fit's options, checked and resolved, and its memory.</summary>
internal sealed class FitSettings
{
    private const int MaxStarts = 100_000;

    public FitSettings(FitOptions options, CancellationToken cancellation)
    {
        Require.That(Enum.IsDefined(options.Algorithm), $"FitOptions.Algorithm must be Accelerated or Aecm.");
        Require.That(Enum.IsDefined(options.Backend), $"FitOptions.Backend must be Auto, Managed or Native.");
        Require.That(options.Starts is null or (>= 1 and <= MaxStarts), $"FitOptions.Starts must be from 1 to {MaxStarts}, but is {options.Starts}.");
        Require.That(options.MaxPasses >= 1, $"FitOptions.MaxPasses must be at least 1, but is {options.MaxPasses}.");
        Require.That(
            options.Tolerance is >= 0 and < double.PositiveInfinity,
            $"FitOptions.Tolerance must be 0 or a positive number, but is {options.Tolerance}.");
        Require.That(options.MaxThreads is null or >= 1, $"FitOptions.MaxThreads must be at least 1, but is {options.MaxThreads}.");
        Require.That(
            options.UniquenessFloor is >= 1e-12 and <= 1,
            $"FitOptions.UniquenessFloor must be from 1e-12 to 1, but is {options.UniquenessFloor}.");
        Options = options;
        Cancellation = cancellation;
        Threads = Math.Min(options.MaxThreads ?? Environment.ProcessorCount, Math.Max(Environment.ProcessorCount, 4));
        Algebra = LinearAlgebra.Resolve(options.Backend, options.BlasLibrary);
    }

    public FitOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public int Threads { get; }

    public LinearAlgebra Algebra { get; }

    public BufferPool Buffers { get; } = new();
}
