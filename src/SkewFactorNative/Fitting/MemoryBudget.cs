using System.Globalization;
using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Fitting;

/// <summary>Refuses, before anything large is allocated, a fit that cannot fit in memory.</summary>
internal static class MemoryBudget
{
    /// <summary>About how many vectors of the parameters' size a fit holds at once.</summary>
    private const int ParameterCopies = 24;

    private const int BytesPerRow = 56;

    public static void CheckTable(int rows, int variables)
    {
        long cells = (long)rows * variables;
        Check(cells + Simd.MaxLanes, (8.0 * cells) + ((double)BytesPerRow * rows), "Fit a sample of the rows, or fewer variables.");
    }

    public static void CheckModel(ModelShape shape, bool hasMissing, int threads)
    {
        long statistics = Statistics.ComponentLength(shape, hasMissing) * shape.Components;
        double parameters = (double)Parameters.ComponentLength(shape) * shape.Components;
        long conditionals = (long)Conditional.Length(shape) * shape.Components;
        Check(
            Math.Max(statistics, conditionals),
            8 * ((parameters * ParameterCopies) + ((statistics + conditionals) * (2.0 + threads))),
            "Use fewer components, factors or variables.");
    }

    private static void Check(long longestArray, double bytes, string remedy)
    {
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(forceFullCollection: false);
        if (bytes > available)
        {
            available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(forceFullCollection: true);
        }

        if (longestArray > Array.MaxLength || bytes > available)
        {
            string limit = bytes > available ? FormattableString.Invariant($"{available / 1e6:N0} MB is available") : "one array holds at most 17,000 MB";
            throw new InsufficientMemoryException(
                string.Create(CultureInfo.InvariantCulture, $"The fit needs about {bytes / 1e6:N0} MB of memory, but {limit}. {remedy}"));
        }
    }
}
