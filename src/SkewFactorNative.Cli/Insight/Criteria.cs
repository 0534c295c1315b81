namespace SkewFactorNative.Cli.Insight;

/// <summary>Names and reads the criterion that ranks candidates.</summary>
internal static class Criteria
{
    public static string Abbreviation(this InformationCriterion criterion) => criterion.ToString().ToUpperInvariant();

    public static double Of(this InformationCriterion criterion, FitResult fit) => criterion switch
    {
        InformationCriterion.Icl => fit.Icl,
        InformationCriterion.Aic => fit.Aic,
        _ => fit.Bic,
    };
}
