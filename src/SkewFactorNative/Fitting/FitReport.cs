using System.Globalization;
using SkewFactorNative.Fitting.Data;
using SkewFactorNative.Inference;

namespace SkewFactorNative.Fitting;

/// <summary>Turns the winning ascent into a result in the caller's terms, with its warnings.</summary>
internal static class FitReport
{
    private const int NamesShown = 6;

    public static FitResult Build(Ascent ascent, ModelShape shape, TrainingData data, FitSettings settings, Func<TimeSpan> elapsed)
    {
        Parameters parameters = CanonicalForm.Of(ascent.Parameters, shape, data.Classes.Count, ascent.Buffers);
        List<string> warnings = [.. DataWarnings(shape, data), .. FitWarnings(ascent, parameters, data, settings)];
        SkewFactorModel model;
        try
        {
            IEnumerable<MixtureComponent> components = Enumerable.Range(0, shape.Components).Select(k => ParameterConversion.ToComponent(parameters, k));
            model = new SkewFactorModel(shape.Spec, components, data.Names, ClassNames(data.Classes, shape.Components));
        }
        catch (ArgumentException invalid)
        {
            throw new FitFailedException($"The fit of {shape.Spec} ran to values too extreme to use. Look for wild cells. {invalid.Message}", invalid);
        }

        double logLikelihood = data.ToUserLogLikelihood(ascent.LogLikelihood);
        double bic = (shape.Spec.CountParameters(shape.Variables) * Math.Log(data.TotalWeight)) - (2 * logLikelihood);
        return new FitResult(model)
        {
            Rows = data.GivenRows,
            LogLikelihood = logLikelihood,
            Bic = bic,
            Icl = bic + (2 * ascent.Doubt * data.WeightUnit),
            Converged = ascent.Converged,
            Passes = ascent.Passes,
            Trace = [.. ascent.Trace.Select(data.ToUserLogLikelihood)],
            Warnings = [.. warnings],
            IsDegenerate = ascent.Degeneracy.IsCollapsed,
            Elapsed = elapsed(),
        };
    }

    private static List<string> ClassNames(IReadOnlyList<string> classes, int components)
    {
        List<string> names = [.. classes];
        while (names.Count > 0 && names.Count < components)
        {
            string name = Text($"unlabelled {names.Count + 1}");
            while (names.Contains(name))
            {
                name += "'";
            }

            names.Add(name);
        }

        return names;
    }

    private static IEnumerable<string> DataWarnings(ModelShape shape, TrainingData data)
    {
        if (Names(data, j => data.Rows.Scales.IsConstant[j]) is string constant)
        {
            yield return $"Constant in every row: {constant}. That inflates the likelihood and makes any other value an anomaly. Leave such columns out.";
        }

        // More such rows than this are a cluster of their own, and a tail that falls as a power can hold them.
        ColumnScales scales = data.Rows.Scales;
        if (scales.WildRows > 0 && scales.WildRows <= 2 + (data.Rows.Count / 200) && shape.Spec.TailFamily is not (TailFamily.StudentT or TailFamily.Slash))
        {
            yield return Text($"{scales.WildRows} row(s) have a cell over {ColumnScales.Wild:N0} times its column's spread from the median, such as {scales.Wildest.Value} ")
                + $"in '{Require.Excerpt(data.Names[scales.Wildest.Variable])}'. With these tails one such cell can take over a component. "
                + "Correct it, mark it as missing, or use t tails.";
        }

        if (data.EmptyRows > 0)
        {
            yield return Text($"{data.EmptyRows} row(s) have no observed cell, and took no part in the fit. Check that they are meant to be empty.");
        }

        if (data.WeightUnit < 0.5)
        {
            yield return Text($"The weights sum to only {data.TotalWeight:G4}, which the criteria take as the number of rows. Scale them to average 1.");
        }

        long rest = shape.Variables - shape.Factors;
        if (shape.Factors > 0 && rest * rest < shape.Variables + shape.Factors)
        {
            yield return Text($"{shape.Factors} factor(s) are more than {shape.Variables} variables can identify. The density holds, but use fewer to read the loadings.");
        }
    }

    private static IEnumerable<string> FitWarnings(Ascent ascent, Parameters parameters, TrainingData data, FitSettings settings)
    {
        ModelShape shape = parameters.Shape;
        if (ascent.IsStuck)
        {
            yield return "The fit stopped before it converged, because its next step overflowed. Look for wild cells, or use a heavier tail.";
        }
        else if (!ascent.Converged && settings.Options.Tolerance > 0)
        {
            yield return Text($"The fit reached its limit of {ascent.Passes} passes before it converged. Raise FitOptions.MaxPasses, or resume with FitOptions.Start.");
        }
        else if (!ascent.Converged)
        {
            yield return Text($"The fit ran to its limit of {ascent.Passes} passes with no test of convergence. Set FitOptions.Tolerance above 0 for one.");
        }

        int[] all = [.. Enumerable.Range(0, shape.Components)];
        ColumnScales scales = data.Rows.Scales;
        double[] margins = Array.ConvertAll(all, k => 2 * Math.Max(1 / parameters.TypicalScale(k), shape.FloorScale));
        if (Names(data, j => !scales.IsConstant[j] && all.Any(k => parameters.Uniquenesses(k)[j] <= margins[k] * scales.Floors[j])) is string floored)
        {
            yield return $"Uniqueness at the floor: {floored}. In some component these have no noise of their own, as when a column repeats "
                + "or follows from others. Leave such columns out, use fewer factors, or raise FitOptions.UniquenessFloor.";
        }

        foreach (int k in all.Where(k => parameters.Weight(k) * data.Rows.Count < 4 * (shape.Columns + 1)))
        {
            yield return Text(
                $"Component {k + 1} is tiny, with about {parameters.Weight(k) * data.Rows.Count:F0} rows, so its parameters are unreliable. Try fewer components.");
        }

        if (ascent.Degeneracy.IsCollapsed)
        {
            int k = Array.FindIndex(all, i => parameters.Weight(i) == ascent.Parameters.Weight(ascent.Degeneracy.Component));
            yield return Text($"Component {k + 1} has collapsed on to about {ascent.Degeneracy.EffectiveRows:F0} distinct row(s), which inflates the likelihood. ")
                + "Try fewer components or factors, or share the uniquenesses.";
        }
        else if (ascent.MinimumDegrees > 1)
        {
            yield return "The tails were kept light, because heavier ones let a component collapse on to a few rows. "
                + "Look for a much-repeated row, or use more rows or fewer factors.";
        }
    }

    private static string? Names(TrainingData data, Func<int, bool> chosen)
    {
        List<string> names = [.. data.Names.Where((_, j) => chosen(j))];
        string shown = string.Join(", ", names.Take(NamesShown).Select(name => $"'{Require.Excerpt(name)}'"));
        return names.Count == 0 ? null : names.Count > NamesShown ? Text($"{shown} and {names.Count - NamesShown} more") : shown;
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
