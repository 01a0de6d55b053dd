using Fleet.Contracts.Live;
using Fleet.Core.Batteries;
using Fleet.Reporting.Files;
using Fleet.Reporting.Results;
using Fleet.Server.Fleets;
using Microsoft.AspNetCore.Http;

namespace Fleet.Server.Api;

/// <summary>A live fleet's results so far as batteries.csv. There is no hindsight yet, so the optimum's columns are empty.</summary>
internal static class ResultsExport
{
    public static async Task<IResult> WriteAsync(string fleet, FleetQueries queries)
    {
        ZonedBattery[] batteries = await queries.ListAllAsync(await queries.FindFleetAsync(fleet));
        MemoryStream csv = new();
        BatteriesCsv.Write(csv, batteries.Select(RowOf));
        csv.Position = 0;
        return Results.Stream(csv, "text/csv; charset=utf-8", "batteries.csv");
    }

    private static Reporting.Files.BatteryRow RowOf(ZonedBattery zoned)
    {
        (ZoneStatus zone, LiveBattery battery) = (zoned.Zone, zoned.View.Battery);
        (BatterySpec spec, BatteryTotals state) = (battery.Plan.Definition.Spec, zoned.View.Row.Totals with { SocMwh = zoned.View.Row.SocMwh() });
        double years = (zoned.View.NextTick - battery.JoinedTick) * zone.Zone.Grid.Step.TotalDays / 365;
        Totals totals = new(
            zone.Zone.Currency ?? Totals.AssumedCurrency,
            Batteries: 1,
            spec.DischargePowerMw,
            spec.EnergyMwh,
            1000 * spec.DischargePowerMw * years,
            state.Profit,
            OptimalProfit: null,
            state.Revenue,
            state.ChargingCost,
            state.DischargeCost,
            state.ChargedMwh,
            state.DischargedMwh,
            state.MaxDrawdown,
            EndedShort: 0,
            OptimumIsUpperBound: false,
            zone.HasSyntheticPrices);
        return new(battery.Id, battery.Plan.Group, zone.Zone.Name, battery.Plan.Forecaster, battery.Plan.Definition, state, totals);
    }
}
