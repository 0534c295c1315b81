namespace SkewFactorNative;

/// <summary>Chooses what does a fit's Cholesky factorisations, solves and matrix products. The choices agree to rounding.</summary>
public enum Backend
{
    /// <summary>The first native BLAS/LAPACK library that loads and passes a check, or managed code if none does.</summary>
    Auto,

    /// <summary>Managed code. No native library is loaded.</summary>
    Managed,

    /// <summary>A native library. If there is none, the call fails with a <see cref="DllNotFoundException"/>.</summary>
    Native,
}
