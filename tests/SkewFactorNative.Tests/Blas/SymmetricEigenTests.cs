using MathNet.Numerics.LinearAlgebra;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Tests.Blas;

public sealed class SymmetricEigenTests
{
    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(2, 1.0)]
    [InlineData(3, 1e-280)]
    [InlineData(8, 1e280)]
    [InlineData(17, 1.0)]
    [InlineData(60, 1.0)]
    public void DecomposesAnIndefiniteMatrixAtAnyScale(int n, double scale)
    {
        Matrix<double> random = Matrix<double>.Build.Random(n, n, seed: n);
        Check(random + random.Transpose(), scale);
    }

    [Fact]
    public void DecomposesDegenerateMatrices()
    {
        Matrix<double> thin = Matrix<double>.Build.Random(20, 3, seed: 1);
        Check(thin * thin.Transpose());
        Check(Matrix<double>.Build.Dense(5, 5));
        Check(Matrix<double>.Build.DenseIdentity(6));
        Check(Matrix<double>.Build.Dense(9, 9, 1));
        Check(Matrix<double>.Build.Dense(10, 10, (i, j) => Math.Abs(i - j) == 1 ? 1 : 0));
        Check(Matrix<double>.Build.Dense(21, 21, (i, j) => i == j ? Math.Abs(i - 10) : Math.Abs(i - j) == 1 ? 1 : 0));
        Check(Matrix<double>.Build.Dense(12, 12, (i, j) => Math.Pow(1e-9, i + j) / (i + j + 1)));
        Check(Matrix<double>.Build.Dense(12, 12, (i, j) => Math.Pow(1e-9, 22 - i - j) / (i + j + 1)));
    }

    [Fact]
    public void ANonFiniteMatrixGivesNaN()
    {
        double[] values = new double[2];
        SymmetricEigen.Decompose(2, [1, double.NaN, double.NaN, 1], values);
        Assert.Equal([double.NaN, double.NaN], values);
    }

    private static void Check(Matrix<double> matrix, double scale = 1)
    {
        int n = matrix.RowCount;
        double[] entries = (matrix * scale).LowerTriangle().ToColumnMajorArray(), values = new double[n];
        SymmetricEigen.Decompose(n, entries, values);

        Matrix<double> vectors = Matrix<double>.Build.Dense(n, n, entries);
        Matrix<double> rebuilt = vectors * (Matrix<double>.Build.DenseOfDiagonalArray(values) / scale) * vectors.Transpose();
        Assert.Equal(values.OrderDescending(), values);
        Assert.InRange((rebuilt - matrix).FrobeniusNorm(), 0, 2e-15 * n * matrix.FrobeniusNorm());
        Assert.InRange(((vectors.Transpose() * vectors) - Matrix<double>.Build.DenseIdentity(n)).FrobeniusNorm(), 0, 2e-15 * n);
    }
}
