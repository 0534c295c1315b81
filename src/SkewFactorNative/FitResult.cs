namespace SkewFactorNative;

/// <summary>A fitted model, with the figures that tell how good it is and how it was reached.</summary>
public sealed class FitResult
{
    internal FitResult(SkewFactorModel model) => Model = model;

    /// <summary>The model, in the data's units, with its components in a canonical order and rotation.</summary>
    public SkewFactorModel Model { get; }

    /// <summary>What was fitted.</summary>
    public ModelSpec Spec => Model.Spec;

    /// <summary>The rows given, less those of weight 0.</summary>
    public int Rows { get; internal init; }

    /// <summary>The model's weighted log-likelihood. A row of known class counts with its joint density.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>The number of free parameters.</summary>
    public long ParameterCount => Spec.CountParameters(Model.Variables.Count);

    /// <summary>−2 log L + parameters · log n, where n is the total weight of the rows that have an observed cell. Lower is better.</summary>
    public double Bic { get; internal init; }

    /// <summary>−2 log L + 2 · parameters. Lower is better.</summary>
    public double Aic => 2 * (ParameterCount - LogLikelihood);

    /// <summary><see cref="Bic"/> − 2 Σ log(each row's largest posterior). Lower is better.</summary>
    public double Icl { get; internal init; }

    /// <summary>Whether the winning start met the tolerance, rather than the limit on passes.</summary>
    public bool Converged { get; internal init; }

    /// <summary>The passes over all rows that the winning start took.</summary>
    public int Passes { get; internal init; }

    /// <summary>The winning start's log-likelihood at first and after each accepted step.</summary>
    public IReadOnlyList<double> Trace { get; internal init; } = [];

    /// <summary>The time that the fit took. In a selection, simpler models that candidates share count only for the first.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>Reasons to doubt the fit, each with a remedy.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Whether, in every start, a component collapsed on to so few rows that the likelihood and criteria mean nothing.</summary>
    public bool IsDegenerate { get; internal init; }
}
