using Fleet.Core.Batteries;
using Fleet.Core.Curves;
using Fleet.Core.Plans;
using Fleet.Core.Shadows;
using Fleet.Core.Ticks;

namespace Fleet.Core.Advice;

/// <summary>What a shared forecast is made for.</summary>
/// <param name="LeadTicks">How many ticks ahead its curves are committed; 0 in price-response mode.</param>
internal sealed record ForecastTarget(TickGrid Grid, BatteryClass Class, int LeadTicks = 0)
{
    public Dispatcher Ratings(int segments) => new(Class.ToUnitBattery(), Grid.Step, segments);
}

internal static class Advisers
{
    /// <param name="dayAheadErrors">Needed by daily plans only.</param>
    public static IAdviser Create(AdviceSpec spec, ForecastTarget target, int segments, DayAheadErrors? dayAheadErrors) => spec.Kind switch
    {
        AdviceKind.Forecast => new ForecastAdviser(target.Ratings(segments), target.LeadTicks, spec.BidSteps),
        AdviceKind.Shadows => new ShadowAdviser(target, segments, spec.BidSteps),
        AdviceKind.DailyPlan => new PlanAdviser(spec, target, dayAheadErrors ?? throw new ArgumentNullException(nameof(dayAheadErrors))),
        _ => throw new ArgumentOutOfRangeException(nameof(spec), spec.Kind, "Unknown kind of advice."),
    };
}
