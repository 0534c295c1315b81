using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Tests.Tails;

public class BesselKTests
{
    // log(eˣ K_ν(x)), K_(ν+1) / K_ν and ∂ log K_ν / ∂ν, from mpmath at 50 digits or more.
    [Theory]
    [InlineData(0, 1e-10, 3.1416397476629636, 432118831.9658502, 0.0)]
    [InlineData(0, 1, 0.1349356010932119, 1.4296253982604017, 0.0)]
    [InlineData(0.3, 1e-10, 7.5183492932736975, 6000005725.4100485, 20.216517829659924)]
    [InlineData(0.5, 2, -0.12078223763524522, 1.5, 0.20634564990105583)]
    [InlineData(1, 0.001, 6.908751517131146, 2000.0070237152227, 7.023715222682749)]
    [InlineData(2.7, 0.4, 4.4639593106569455, 13.61448489170456, 2.419344156330537)]
    [InlineData(5, 30, -1.069816472791915, 1.1965642614742413, 0.1632907082313693)]
    [InlineData(0, 39.9, -1.6204913696330039, 1.012454705787296, 0.0)]
    [InlineData(0, 40, -1.621735291416799, 1.0124237555605722, 0.0)]
    [InlineData(24, 32.1, 6.989680592551389, 2.006301619239983, 0.6839240206361646)]
    [InlineData(40, 0.01, 317.88130710097937, 8000.000128205126, 8.974644757019433)]
    [InlineData(49.5, 12, 64.49545366057356, 8.371837462874579, 2.1150337828686263)]
    [InlineData(1000, 1e-10, 29623.525386529123, 20000000000000.0, 30.626253306149213)]
    [InlineData(1000, 900, 509.0616191102585, 2.6062069276239765, 0.9575242867669683)]
    [InlineData(10000, 3, 78047.37304315767, 6666.666816681664, 8.804825285539184)]
    [InlineData(10000, 1000000.0, 43.31759429577242, 1.0100504986999426, 0.009999828341338252)]
    [InlineData(0, 1e+120, -137.929314226998, 1.0, 0.0)]
    [InlineData(10000, 1e+120, -137.929314226998, 1.0, 1e-116)]
    public void MatchesHighPrecisionValuesAtEveryWidth(double order, double x, double logScaled, double ratio, double derivative)
    {
        foreach (Func<double, double, double[]> evaluate in new[] { Evaluate<Lanes128>, Evaluate<Lanes256>, Evaluate<Lanes512> })
        {
            // K is even in its order.
            double[] positive = evaluate(order, x), negative = evaluate(-order, x);
            Assert.All([positive[0], negative[0]], got => Assert.Equal(logScaled, got, 1e-12 * Math.Max(1, Math.Abs(logScaled))));
            Assert.All([positive[1], negative[2]], got => Assert.Equal(ratio, got, 1e-12 * ratio));
            Assert.All([positive[3], -negative[3]], got => Assert.Equal(derivative, got, 1e-12 * Math.Max(1, derivative)));
        }
    }

    private static double[] Evaluate<TV>(double order, double x)
        where TV : unmanaged, ILanes<TV>
    {
        BesselK<TV> bessel = new(GigCurve<TV>.Of(order, x));
        double r = Math.Asinh(order / x), excess = order * order / (double.Hypot(order, x) + x);
        return
        [
            TV.First(bessel.LogArea) - Math.Log(2) + (order * r) - excess,
            Math.Exp(r) * TV.First(bessel.MeanGrowth),
            Math.Exp(-r) * TV.First(bessel.MeanDecay),
            r + TV.First(bessel.Mean),
        ];
    }
}
