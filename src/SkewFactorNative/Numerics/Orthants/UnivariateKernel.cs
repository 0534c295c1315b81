using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>The orthant integral in one dimension, a row in each lane.</summary>
internal readonly ref struct UnivariateKernel(OrthantPlan plan, scoped in OrthantRows rows, OrthantOutput output) : ILaneKernel
{
    private readonly OrthantPlan _plan = plan;
    private readonly OrthantRows _rows = rows;

    /// <summary>Gives the log probability for a limit, with the probability and exp(−α·depth) in one unit.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Measure<TV, TLayout>(RadialLaw<TV, TLayout> law, TV x, out Mass<TV> mass, out TV fall)
        where TV : unmanaged, ILanes<TV>
        where TLayout : struct, IPlanLayout
    {
        TV inside = x > 0.0, depth = law.IsNormal ? x * x : LaneMath.Log1P(x * x);
        fall = LaneMath.Exp((depth * -law.Alpha) & inside);
        mass = (law.Tail(x * x, depth) * (fall ^ (inside & -0.0))) + Mass<TV>.Constant(inside & 1.0);
        return LaneMath.Log(mass.Value) - ((depth * law.Alpha) & ~inside);
    }

    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        if (_plan.IsNormal)
        {
            RunNormal<TV>();
        }
        else
        {
            RunStudent<TV>();
        }
    }

    [MethodImpl(Simd.Hot)]
    private void RunNormal<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        for (int row = 0; row < _rows.Count; row += TV.Count)
        {
            StandardRows<TV> standard = new(_rows, row, normal: true, _plan.Deviations);
            TV x = standard.Limit(_rows, 0), z = x * Math.Sqrt(2);
            Normal.LogCdf(z, out TV hazard).Store(_rows.LogProbability, row);
            if (output == OrthantOutput.Probability)
            {
                continue;
            }

            TV inverse = 1.0 / Normal.TailMoments(TV.Abs(z), out TV first, out TV second), inside = z > 0.0;
            standard.StoreTau(_rows, 1.0);
            standard.StoreFirst(_rows, 0, TV.Select(inside, z + hazard, first * inverse) * Math.Sqrt(0.5));
            standard.StoreSecond(_rows, 0, 0, TV.Select(inside, TV.MultiplyAdd(z, z + hazard, 1.0), second * inverse) * 0.5);
            if (output == OrthantOutput.MomentsAndLogTau)
            {
                TV.Zero.Store(_rows.LogTau, row);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void RunStudent<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        RadialLaw<TV, SharedPlan> law = new(new(_plan.Method), withSlopes: output == OrthantOutput.MomentsAndLogTau);
        double meanLog = _plan.MeanLog(output);
        for (int row = 0; row < _rows.Count; row += TV.Count)
        {
            StandardRows<TV> standard = new(_rows, row, normal: false, _plan.Deviations);
            TV x = standard.Limit(_rows, 0);
            standard.StoreLogProbability(_rows, Measure(law, x, out Mass<TV> mass, out TV fall));
            if (output == OrthantOutput.Probability)
            {
                continue;
            }

            TV inverse = 1.0 / mass.Value, t = mass.Next * inverse * law.Alpha;
            TV first = TV.Max(TV.MultiplyAdd(x, t, fall * inverse * law.Peak / TV.Sqrt(TV.MultiplyAdd(x, x, 1.0))), 0.0);
            standard.StoreTau(_rows, t);
            standard.StoreFirst(_rows, 0, first);
            standard.StoreSecond(_rows, 0, 0, TV.Max(TV.MultiplyAdd(x, first, 0.5), 0.0));
            if (output == OrthantOutput.MomentsAndLogTau)
            {
                standard.StoreLogTau(_rows, TV.MultiplyAdd(mass.Slope, inverse, meanLog));
            }
        }
    }
}
