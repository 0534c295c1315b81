namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>A group of measurements that prints Markdown to standard output. <see cref="Program"/> lists them all.</summary>
internal interface ISuite
{
    /// <summary>Its name on the command line.</summary>
    string Name { get; }

    /// <summary>The heading above its results.</summary>
    string Title { get; }

    /// <summary>The least depth at which it runs without being named, or null if it runs only when named.</summary>
    Depth? RunsFrom => Depth.Quick;

    void Run(BenchContext context);
}
