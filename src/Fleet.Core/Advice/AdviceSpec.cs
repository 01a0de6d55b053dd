namespace Fleet.Core.Advice;

internal enum AdviceKind
{
    /// <summary>The forecast as it is.</summary>
    Forecast,

    /// <summary>The treatment of the forecast that shadow batteries have lately earned most on.</summary>
    Shadows,

    /// <summary>A path of charge for the day, in place of a curve.</summary>
    DailyPlan,
}

/// <summary>Names one way of turning a forecast into advice. Batteries of one forecast with equal specs share the work.</summary>
/// <param name="BidSteps">In bid mode, the most steps that a curve is merged into.</param>
/// <param name="Kappa">A daily plan's penalty, in standard deviations of its profit.</param>
/// <param name="MidnightFraction">The share of usable energy with which a daily plan starts and ends.</param>
internal sealed record AdviceSpec(AdviceKind Kind, int? BidSteps = null, double Kappa = 0, double MidnightFraction = 0)
{
    public static AdviceSpec Forecast { get; } = new(AdviceKind.Forecast);
}
