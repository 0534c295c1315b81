namespace SkewFactorNative.Kernels.Blas.Native;

/// <summary>
/// Sends factorisations, small solves and wide work to a native library, and tall, thin work to the managed kernels, which
/// measure faster there than OpenBLAS does. The benchmark suite "blas" compares the two.
/// </summary>
internal sealed class MixedLinearAlgebra(LinearAlgebra native) : LinearAlgebra
{
    /// <summary>Where every dimension reaches this, OpenBLAS has caught up.</summary>
    private const int Wide = 100;

    public override string Description => native.Description;

    internal override bool Factor(in Strided a) => native.Factor(a);

    internal override void SolveColumns(in Strided factor, in Strided b) => native.SolveColumns(factor, b);

    internal override void SolveRows(in Strided factor, in Strided b) => (factor.Rows >= Wide ? native : Managed).SolveRows(factor, b);

    internal override void Multiply(double alpha, in Strided a, in Strided b, double beta, in Strided c) =>
        (c.Rows >= Wide && c.Columns >= Wide && a.Columns >= Wide ? native : Managed).Multiply(alpha, a, b, beta, c);
}
