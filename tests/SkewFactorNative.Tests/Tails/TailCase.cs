using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Tests.Tails;

/// <summary>A projected row: d, and c or with drift eᵀΩ⁻¹γ.</summary>
internal sealed record ProjectedRow(double Distance, params double[] Location)
{
    public override string ToString() => $"d = {Distance}, c = [{string.Join(", ", Location)}]";
}

/// <summary>What a law makes of one row.</summary>
internal sealed record RowMoments(double LogDensity, double Tau, double[] TauV, double[] TauVV, double[] Statistics);

/// <summary>A tail with a latent shape, evaluated as the engine does it.</summary>
internal sealed record TailCase(Tail Tail, int Observed, double[] Scale, bool HasDrift = false)
{
    public TailLaw Law => TailLaw.Of(Tail.Family);

    /// <summary>The count of variables in V.</summary>
    public int Latent => (int)Math.Sqrt(Scale.Length);

    public int Skewing => HasDrift ? 0 : Latent;

    /// <summary>Reads a tail such as "hyperbolic -1 2".</summary>
    public static Tail Parse(string text)
    {
        string[] words = text.Split(' ');
        double[] values = [.. words.Skip(1).Select(word => double.Parse(word, System.Globalization.CultureInfo.InvariantCulture))];
        return Tail.From(Tail.ParseFamily(words[0]), values);
    }

    /// <summary>A Λ with equal variances and equal correlations.</summary>
    public static double[] EvenScale(int m, double variance, double correlation) =>
        [.. Enumerable.Range(0, m * m).Select(i => i % (m + 1) == 0 ? variance : variance * correlation)];

    /// <summary>Evaluates rows, or with no <paramref name="output"/> bounds them. Outputs start as NaN, so one left unwritten shows.</summary>
    public RowMoments[] Evaluate(IReadOnlyList<ProjectedRow> rows, LatentOutput? output = LatentOutput.Statistics)
    {
        LatentShape shape = Shape();
        LatentRows block = Block(rows);
        double[] plan = Plan();
        if (output is { } wanted)
        {
            Law.Evaluate(shape, plan, block, wanted);
        }
        else
        {
            Law.Bound(shape, plan, block);
        }

        RowMoments[] results = new RowMoments[rows.Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = new RowMoments(block.LogDensity[i], block.Tau[i], Row(block.TauV, i), Row(block.TauVV, i), Row(block.TailStatistics, i));
        }

        return results;
    }

    public TailSums Sums(IReadOnlyList<ProjectedRow> rows)
    {
        RowMoments[] moments = Evaluate(rows);
        double Total(int plane) => moments.Sum(row => row.Statistics.ElementAtOrDefault(plane));
        return new TailSums(rows.Count, moments.Sum(row => row.Tau), Total(0), Total(1), Total(2));
    }

    public double LogLikelihood(IReadOnlyList<ProjectedRow> rows) => Evaluate(rows, LatentOutput.Density).Sum(row => row.LogDensity);

    public LatentShape Shape() =>
        new() { Parameters = Tail.Values, Observed = Observed, Skewing = Skewing, HasDrift = HasDrift, Scale = Scale };

    public double[] Plan()
    {
        double[] plan = new double[Law.PlanLength(Skewing)];
        Law.Prepare(Shape(), plan);
        return plan;
    }

    public LatentRows Block(IReadOnlyList<ProjectedRow> rows)
    {
        int padded = Simd.Pad(rows.Count);
        Planes Unset(int planes) => new(Enumerable.Repeat(double.NaN, planes * padded).ToArray(), padded);
        LatentRows block = new()
        {
            Count = rows.Count,
            Distance = new double[padded],
            Location = new Planes(new double[Latent * padded], padded),
            LogDensity = Unset(1).Values,
            Tau = Unset(1).Values,
            TauV = Unset(Latent),
            TauVV = Unset(Planes.Packed(Latent, 0)),
            TailStatistics = Unset(Law.StatisticCount),
        };
        for (int i = 0; i < rows.Count; i++)
        {
            block.Distance[i] = rows[i].Distance;
            for (int k = 0; k < Latent; k++)
            {
                block.Location[k][i] = rows[i].Location[k];
            }
        }

        return block;
    }

    public override string ToString() =>
        $"{Tail}, p = {Observed}, {(HasDrift ? "drift" : "scale")} [{string.Join(", ", Scale.Take(2))}], m = {Skewing}";

    private static double[] Row(Planes planes, int row)
    {
        double[] values = new double[planes.Values.Length / planes.Stride];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = planes[k][row];
        }

        return values;
    }
}
