using System.Buffers;
using System.Text;

namespace SkewFactorNative;

/// <summary>A mixture of skew factor analyzers with known parameters. Immutable, and safe to share between threads.</summary>
public sealed partial class SkewFactorModel
{
    /// <summary>Makes a model from given parameters.</summary>
    /// <param name="components">Components of the same shapes and tail family, whose weights sum to 1 within 1e-5.</param>
    /// <param name="variables">A distinct name for each variable. By default x1, x2 and so on.</param>
    /// <param name="classNames">A name for each component, or none.</param>
    /// <exception cref="ArgumentException">The components do not make a mixture, or the names do not fit it.</exception>
    public SkewFactorModel(
        IEnumerable<MixtureComponent> components, IEnumerable<string>? variables = null, IEnumerable<string>? classNames = null)
        : this(null, components, variables, classNames)
    {
    }

    /// <summary>Makes a model that keeps the name and constraints of <paramref name="spec"/>, which its components must obey.</summary>
    internal SkewFactorModel(
        ModelSpec? spec, IEnumerable<MixtureComponent> components, IEnumerable<string>? variables, IEnumerable<string>? classNames)
    {
        ArgumentNullException.ThrowIfNull(components);
        Components = [.. components.Take(Limits.MaxComponents + 1)];
        CheckComponents();

        Spec = spec ?? Components[0].Form.Restate(Components.Count);
        CheckSpec();

        int p = Components[0].Location.Length;
        Variables = [.. variables?.Take(Limits.MaxVariables + 1) ?? Enumerable.Range(1, p).Select(j => $"x{j}")];
        ClassNames = [.. classNames?.Take(Limits.MaxComponents + 1) ?? []];
        CheckNames(p);
        PrepareScoring();
    }

    /// <summary>The form of the model, with the name and constraints that it was fitted under.</summary>
    public ModelSpec Spec { get; }

    /// <summary>The components, in the order of the 0-based indices that scoring returns.</summary>
    public IReadOnlyList<MixtureComponent> Components { get; }

    /// <summary>The variables' names, in the order of a row's cells.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>The class that each component stands for, or empty if the model has no classes.</summary>
    public IReadOnlyList<string> ClassNames { get; }

    internal static void CheckVariables(IReadOnlyList<string> names, int p)
    {
        Require.That(names.Count == p, $"There are {p} variables, but 'variables' has {names.Count} names. Give each one name.");
        HashSet<string> seen = new(p, StringComparer.Ordinal);
        for (int j = 0; j < p; j++)
        {
            string name = names[j];
            Require.That(!string.IsNullOrEmpty(name) && IsWellFormed(name), $"The name of variable {j + 1} is empty or not valid Unicode.");
            Require.That(seen.Add(name), $"Two variables are named '{Require.Excerpt(name)}'. Give each its own name.");
        }
    }

    /// <summary>Whether text has no unpaired surrogate, and so survives being saved as UTF-8.</summary>
    internal static bool IsWellFormed(ReadOnlySpan<char> text)
    {
        while (Rune.DecodeFromUtf16(text, out _, out int length) == OperationStatus.Done)
        {
            text = text[length..];
        }

        return text.IsEmpty;
    }

    private static bool HaveSameForm(ModelSpec a, ModelSpec b) =>
        (a.Factors, a.FactorSkew, a.ErrorSkew, a.Skewness, a.TailFamily) == (b.Factors, b.FactorSkew, b.ErrorSkew, b.Skewness, b.TailFamily);

    private static string Describe(MixtureComponent component) =>
        $"{component.Location.Length} variables and the form {component.Form.ToString().Replace(" g=1", "")}";

    partial void PrepareScoring();

    private void CheckComponents()
    {
        Require.That(Components.Count is >= 1 and <= Limits.MaxComponents, $"A model must have from 1 to {Limits.MaxComponents} components.");
        for (int i = 0; i < Components.Count; i++)
        {
            MixtureComponent component = Components[i] ?? throw new ArgumentException($"Component {i + 1} is null.");
            Require.That(
                component.Location.Length == Components[0].Location.Length && HaveSameForm(component.Form, Components[0].Form),
                $"All components must have the same shapes and tail family, but component 1 has {Describe(Components[0])}, "
                + $"and component {i + 1} has {Describe(component)}.");
        }

        double total = Components.Sum(component => component.Weight);
        Require.That(
            Math.Abs(total - 1) <= MixtureComponent.WeightTolerance,
            $"The components' weights must sum to 1, but sum to {total}. Divide each by that sum.");
    }

    private void CheckSpec()
    {
        MixtureComponent first = Components[0];
        Require.That(
            Spec.Components == Components.Count && HaveSameForm(Spec, first.Form),
            $"The model is stated to be {Spec}, but its {Components.Count} components have {Describe(first)}.");
        Require.That(
            !Spec.Shared.HasFlag(SharedParameters.Uniquenesses) || Components.All(c => c.Uniquenesses.SequenceEqual(first.Uniquenesses)),
            $"The uniquenesses are stated to be shared, but differ between components.");
        Require.That(
            !Spec.Shared.HasFlag(SharedParameters.Tail) || Components.All(c => c.Tail == first.Tail),
            $"The tail is stated to be shared, but differs between components.");
        Require.That(
            Spec.FixedTail is null || Components.All(c => c.Tail == Spec.FixedTail),
            $"The tail is stated to be fixed at {Spec.FixedTail}, but a component has another.");
    }

    private void CheckNames(int p)
    {
        CheckVariables(Variables, p);
        Require.That(
            ClassNames.Count == 0 || ClassNames.Count == Components.Count,
            $"'classNames' must have one name for each component ({Components.Count}) or none, but has {ClassNames.Count}.");
        Require.That(ClassNames.All(name => name is not null && IsWellFormed(name)), $"A class name is null or not valid Unicode.");
    }
}
