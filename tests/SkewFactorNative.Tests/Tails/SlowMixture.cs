using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace SkewFactorNative.Tests.Tails;

/// <summary>Mixes the normal case over a tail's definition, with a dense rule on a range that it finds by scanning.</summary>
internal static class SlowMixture
{
    private static readonly GaussLegendreRule s_rule = new(0, 1, 20);

    /// <summary>The moments of a row, with E log τ and E W as its statistics, and E V.</summary>
    public static (RowMoments Moments, double[] Means) Evaluate(TailCase tail, ProjectedRow row)
    {
        (double[] logTau, double[] logWeight) = Nodes(tail, row);
        RowMoments[] given = Given(tail, row, logTau);
        double[] terms = [.. given.Select((node, j) => node.LogDensity + logWeight[j])];
        double logDensity = LogSum(terms);
        double[] shares = [.. terms.Select(term => Math.Exp(term - logDensity))];
        double total = shares.Sum();
        double Mean(Func<RowMoments, double, double> value) => given.Select((node, j) => shares[j] * value(node, logTau[j])).Sum() / total;
        double[] Means(int count, Func<RowMoments, double, int, double> value) =>
            [.. Enumerable.Range(0, count).Select(k => Mean((node, v) => value(node, v, k)))];
        RowMoments moments = new(
            logDensity,
            Mean((_, v) => Math.Exp(v)),
            Means(tail.Latent, (node, _, k) => node.TauV[k]),
            Means(given[0].TauVV.Length, (node, _, k) => node.TauVV[k]),
            [Mean((_, v) => v), Mean((_, v) => Math.Exp(-v))]);
        return (moments, Means(tail.Latent, (node, v, k) => node.TauV[k] * Math.Exp(-v)));
    }

    private static (double[] LogTau, double[] LogWeight) Nodes(TailCase tail, ProjectedRow row)
    {
        if (tail.Tail.Fraction is { } fraction)
        {
            return ([0, -Math.Log(tail.Tail.Inflation!.Value)], [Math.Log(1 - fraction), Math.Log(fraction)]);
        }

        Func<double, double> prior = LogPrior(tail.Tail);
        double top = tail.Tail.Family == TailFamily.Slash ? 0 : 80;
        double[] LogIntegrand(double[] grid) => [.. Given(tail, row, grid).Select((node, j) => node.LogDensity + prior(grid[j]))];
        (double[] nodes, double[] logWeights) = Rule(LogIntegrand, top);
        return (nodes, [.. nodes.Select((v, j) => logWeights[j] + prior(v))]);
    }

    /// <summary>The log density of log τ.</summary>
    private static Func<double, double> LogPrior(Tail tail)
    {
        double a = tail.Values[0];
        switch (tail.Family)
        {
            case TailFamily.Slash:
                return v => Math.Log(a) + (a * v);
            case TailFamily.StudentT:
                return v => LogGammaDensity(a / 2, v);
            case TailFamily.VarianceGamma:
                return v => LogGammaDensity(a, -v);
            default:
                double Kernel(double v) => (-a * v) - (tail.Values[1] * Math.Cosh(v));
                (double[] nodes, double[] logWeights) = Rule(grid => [.. grid.Select(Kernel)], 80);
                double logIntegral = LogSum([.. nodes.Select((v, j) => Kernel(v) + logWeights[j])]);
                return v => Kernel(v) - logIntegral;
        }
    }

    private static double LogGammaDensity(double shape, double log) =>
        (shape * (Math.Log(shape) + log - Math.Exp(log))) - SpecialFunctions.GammaLn(shape);

    private static RowMoments[] Given(TailCase tail, ProjectedRow row, double[] logTau)
    {
        ProjectedRow Scaled(double v) => new(row.Distance * Math.Exp(v), [.. row.Location.Select(c => c * Math.Exp(v / 2))]);
        RowMoments[] normal = new TailCase(Tail.Normal, tail.Observed, tail.HasDrift ? [] : tail.Scale).Evaluate([.. logTau.Select(Scaled)]);
        return [.. normal.Zip(logTau, (node, v) =>
        {
            double logDensity = node.LogDensity + (0.5 * tail.Observed * v), scale = Math.Exp(-v);
            return tail.HasDrift
                ? node with { LogDensity = logDensity + row.Location[0] - (0.5 * tail.Scale[0] * scale), TauV = [1], TauVV = [scale] }
                : node with { LogDensity = logDensity, TauV = [.. node.TauV.Select(z => z * Math.Exp(v / 2))] };
        })];
    }

    private static (double[] Nodes, double[] LogWeights) Rule(Func<double[], double[]> logIntegrand, double top)
    {
        const int Points = 48, Panels = 12;
        double low = -160, high = top;
        for (double before = double.PositiveInfinity; high - low < before / 2;)
        {
            before = high - low;
            double[] grid = Generate.LinearSpaced(Points, low, high), values = logIntegrand(grid);
            int[] kept = [.. Enumerable.Range(-1, 3).SelectMany(tilt =>
            {
                double[] tilted = [.. values.Select((value, j) => value + (tilt * grid[j]))];
                double floor = tilted.Max() - 40;
                return Enumerable.Range(0, Points).Where(j => tilted[j] >= floor);
            })];
            (low, high) = (grid[Math.Max(kept.Min() - 1, 0)], grid[Math.Min(kept.Max() + 1, Points - 1)]);
        }

        int panels = Math.Max(Panels, (int)((high - low) / 1.5));
        double width = (high - low) / panels;
        return (
            [.. Enumerable.Range(0, panels).SelectMany(panel => s_rule.Abscissas.Select(x => low + ((panel + x) * width)))],
            [.. Enumerable.Range(0, panels).SelectMany(_ => s_rule.Weights.Select(weight => Math.Log(weight * width)))]);
    }

    private static double LogSum(double[] terms)
    {
        double top = terms.Max();
        return top + Math.Log(terms.Sum(term => Math.Exp(term - top)));
    }
}
