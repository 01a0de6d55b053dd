using Fleet.Simulation.Preparation;

namespace Fleet.Reporting.Results;

/// <summary>What a reader must know before trusting the figures, in the same words for every output.</summary>
internal static class Caveats
{
    /// <summary>About the size of a peaking plant, which is enough to move a zone's real-time price.</summary>
    public const double PriceMakerMw = 100;

    /// <param name="isOneFleet">False for a study, whose batteries are alternatives and would never trade together.</param>
    public static IEnumerable<string> Of(FleetResults results, bool isOneFleet)
    {
        ZoneMarket[] markets = [.. results.Run.Zones.Select(zone => zone.Market)];
        string Where(Func<ZoneMarket, bool> test) => markets.All(test) ? "" : $" in {Figures.Names(markets.Where(test).Select(market => market.Zone.Name))}";
        if (results.IsSynthetic)
        {
            yield return $"Prices are synthetic{Where(market => market.IsSynthetic)}. Results on them say nothing about any real market.";
        }

        if (results.OptimumIsUpperBound)
        {
            yield return "The optimum is only an upper bound where marked *: it ignores caps on cycles and costs that rise with depth.";
        }

        string[] seers = [.. results.Run.Scenario.Batteries.Select(battery => battery.Forecaster).Distinct().Where(KnowsFuture).Select(forecaster => forecaster.Name)];
        if (seers is not [])
        {
            yield return $"No real battery could match results on a perfect forecast ({Figures.Names(seers)}), which knows the prices in advance.";
        }

        (string Zone, double PowerMw) largest = isOneFleet
            ? results.Zones.Select(zone => (zone.Name, zone.Totals.PowerMw)).MaxBy(zone => zone.PowerMw)
            : results.Slices.Select(slice => (slice.Zone.Market.Zone.Name, slice.Totals.PowerMw)).MaxBy(slice => slice.PowerMw);
        if (largest.PowerMw >= PriceMakerMw)
        {
            yield return $"Results assume a price-taker. {Figures.Amount(largest.PowerMw)} MW in {largest.Zone} is enough to move prices, so expect less.";
        }

        if (markets.Any(market => market.Currency is null))
        {
            yield return $"Money is labelled {Totals.AssumedCurrency}{Where(market => market.Currency is null)}, since neither the prices nor the scenario name a currency.";
        }
    }

    private static bool KnowsFuture(Scenarios.Forecasters.ScenarioForecaster forecaster) => forecaster.Of is { } source ? KnowsFuture(source) : forecaster.Kind.UsesHindsight;
}
