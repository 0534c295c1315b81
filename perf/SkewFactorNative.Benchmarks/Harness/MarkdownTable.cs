namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>A table that prints each row as it is measured, and ends when disposed.</summary>
internal sealed class MarkdownTable : IDisposable
{
    public MarkdownTable(params string[] headings)
    {
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "A row belongs to an open table.")]
    public void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public void Dispose() => Console.WriteLine();
}
