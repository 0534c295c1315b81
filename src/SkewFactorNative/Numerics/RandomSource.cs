using System.Numerics;

namespace SkewFactorNative.Numerics;

/// <summary>
/// Seeded random numbers (xoshiro256++) that, unlike <see cref="Random"/>, are the same on every platform and release.
/// Normal and gamma draws can differ between platforms by the rounding of their logarithm.
/// </summary>
/// <remarks>A mutable struct that is cheap to make, so that each row or start can have its own stream. Pass it by reference.</remarks>
internal struct RandomSource
{
    private const double SmallestGamma = 1e-300;

    private ulong _s0;
    private ulong _s1;
    private ulong _s2;
    private ulong _s3;
    private double _spareNormal;
    private bool _hasSpareNormal;

    public RandomSource(long seed, long stream = 0)
    {
        // Each word is a bijection of the last, so distinct (seed, stream) pairs never share a state.
        ulong key = Mix((ulong)seed);
        _s0 = Mix(key ^ Mix(~(ulong)stream));
        _s1 = Mix(_s0 + key);
        _s2 = Mix(_s1);
        _s3 = Mix(_s2);
    }

    /// <summary>Uniform, strictly between 0 and 1.</summary>
    public double NextDouble() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    /// <summary>Uniform from 0 to <paramref name="bound"/> − 1, with a bias below 2⁻³².</summary>
    public int Next(int bound) => (int)Math.BigMul(NextBits(), (ulong)bound, out _);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double NextNormal()
    {
        if (_hasSpareNormal)
        {
            _hasSpareNormal = false;
            return _spareNormal;
        }

        double u, v, radius;
        do
        {
            u = (2 * NextDouble()) - 1;
            v = (2 * NextDouble()) - 1;
            radius = (u * u) + (v * v);
        }
        while (radius >= 1);

        double scale = Math.Sqrt(-2 * Math.Log(radius) / radius);
        _spareNormal = v * scale;
        _hasSpareNormal = true;
        return u * scale;
    }

    /// <summary>Gamma with rate 1, by Marsaglia and Tsang's method. Draws below 1e-300 are raised to it.</summary>
    public double NextGamma(double shape)
    {
        if (shape < 1)
        {
            return Math.Max(NextGamma(shape + 1) * Math.Exp(Math.Log(NextDouble()) / shape), SmallestGamma);
        }

        double d = shape - (1.0 / 3);
        double c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double x = NextNormal();
            double root = 1 + (c * x);
            if (root <= 0)
            {
                continue;
            }

            double v = root * root * root;
            double u = NextDouble();
            if (u < 1 - (0.0331 * x * x * x * x) || Math.Log(u) < (0.5 * x * x) + (d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    /// <summary>One step of SplitMix64.</summary>
    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    private ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(_s0 + _s3, 23) + _s0;
        ulong shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return result;
    }
}
