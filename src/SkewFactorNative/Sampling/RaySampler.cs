using System.Numerics.Tensors;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Sampling;

/// <summary>Draws a component's rows as a random direction and a chosen distance, so that far rows can be drawn at will.</summary>
/// <remarks>
/// A deviation is linear in p + m standard normal variables: the m skewing variables, and the p that remain of the factors and
/// errors once the q combinations that cancel are dropped. Their direction is independent of their length.
/// </remarks>
internal sealed class RaySampler
{
    private const double GoldenFraction = 0.6180339887498949;

    private readonly MixtureComponent _component;
    private readonly double[] _direction;

    /// <summary>The squared length of the normal variables, times W unless there is drift.</summary>
    private readonly QuantileTable _radius;

    /// <summary>W, if there is drift.</summary>
    private readonly QuantileTable? _scale;

    /// <summary>G = D^(−1/2) B, p rows of q.</summary>
    private readonly double[] _scaledLoadings;

    /// <summary>The Cholesky factor of I + GᵀG, or null if rounding leaves none. No combination is dropped then.</summary>
    private readonly double[]? _factor;

    public RaySampler(MixtureComponent component)
    {
        (int p, int q) = (component.Location.Length, component.Form.Factors);
        _component = component;
        _direction = new double[p];
        _scaledLoadings = [.. component.Loadings.Select((loading, i) => loading / Math.Sqrt(component.Uniquenesses[i / q]))];

        double[] gram = new double[q * q];
        LinearAlgebra.Managed.Multiply(false, true, q, q, p, 1, _scaledLoadings, q, _scaledLoadings, q, 0, gram, q);
        for (int k = 0; k < q; k++)
        {
            gram[(k * q) + k] += 1;
        }

        _factor = LinearAlgebra.Managed.Cholesky(q, gram, q) ? gram : null;
        int dimension = ComponentSampler.CountNormals(component) - (_factor is null ? 0 : q);
        _radius = RadialLaws.SquaredLength(component.Drift.IsEmpty ? component.Tail : Tail.Normal, dimension);
        _scale = component.Drift.IsEmpty ? null : RadialLaws.Scale(component.Tail);
    }

    /// <summary>Draws the direction that <see cref="Place"/> uses from now on.</summary>
    public void Turn(ref RandomSource random)
    {
        using Scratch scratch = Scratch.Open();
        Span<double> normals = scratch.Take(ComponentSampler.CountNormals(_component));
        ComponentSampler.DrawDeviation(_component, ref random, normals, _direction);
        double all = TensorPrimitives.SumOfSquares<double>(normals);
        TensorPrimitives.Divide(_direction, Math.Sqrt(Math.Max(all - CancellingPart(normals), 1e-16 * all)), _direction);
    }

    /// <summary>Writes the row in this direction that a share exp(−<paramref name="depth"/>) of such rows lie beyond.</summary>
    /// <param name="depth">How far out to go. For a row drawn at random it is a standard exponential variable.</param>
    /// <param name="rank">The row's place among those of the component, in order of depth.</param>
    /// <param name="row">Receives the row.</param>
    /// <returns>A factor for the row's weight.</returns>
    public double Place(double depth, int rank, Span<double> row)
    {
        if (_scale is null)
        {
            ComponentSampler.Place(_component, 0, Math.Sqrt(_radius.UpperQuantile(Math.Exp(-depth))), _direction, row);
            return 1;
        }

        // With drift, W and the length each have a depth. Their sum has the density depth · exp(−depth), and is split uniformly.
        // Uneven splits are favoured, because most far rows owe their distance to one of the two.
        (double sine, double cosine) = double.SinCosPi((rank + 0.5) * GoldenFraction % 1 / 2);
        double scale = _scale.UpperQuantile(Math.Exp(-depth * sine * sine));
        double length = Math.Sqrt(_radius.UpperQuantile(Math.Exp(-depth * cosine * cosine)));
        ComponentSampler.Place(_component, scale, Math.Sqrt(scale) * length, _direction, row);
        return depth * Math.PI * sine * cosine;
    }

    /// <summary>The squared length of the part of (V, ε) on which G V + ε is 0: wᵀ (I + GᵀG)⁻¹ w, with w = V − Gᵀε.</summary>
    private double CancellingPart(ReadOnlySpan<double> normals)
    {
        if (_factor is not { Length: > 0 })
        {
            return 0;
        }

        int q = _component.Form.Factors;
        using Scratch scratch = Scratch.Open();
        Span<double> w = scratch.Take(q);
        Span<double> solved = scratch.Take(q);
        normals[..q].CopyTo(w);
        LinearAlgebra.Managed.Multiply(false, false, q, 1, _direction.Length, -1, _scaledLoadings, q, normals[q..], _direction.Length, 1, w, q);
        w.CopyTo(solved);
        LinearAlgebra.Managed.Solve(q, 1, _factor, q, solved, q);
        return TensorPrimitives.Dot<double>(w, solved);
    }
}
