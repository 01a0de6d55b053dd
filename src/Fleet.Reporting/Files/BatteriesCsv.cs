using Fleet.Core.Batteries;
using Fleet.Reporting.Results;
using Fleet.Scenarios.Batteries;

namespace Fleet.Reporting.Files;

/// <summary>One row of batteries.csv.</summary>
internal sealed record BatteryRow(ScenarioBattery Battery, BatteryTotals State, Totals Totals);

internal static class BatteriesCsv
{
    // Scripts rely on these names and this order, so a new column goes last.
    private static readonly (string, Action<CsvRows, BatteryRow>)[] Columns =
    [
        ("id", (csv, row) => csv.Text(row.Battery.Id)),
        ("group", (csv, row) => csv.Text(row.Battery.Group.Name)),
        ("zone", (csv, row) => csv.Text(row.Battery.Zone.Name)),
        ("strategy", (csv, row) => csv.Text(row.Battery.Definition.Strategy.Kind)),
        ("forecaster", (csv, row) => csv.Text(row.Battery.Forecaster.Name)),
        ("power_mw", (csv, row) => csv.Number(row.Totals.PowerMw)),
        ("energy_mwh", (csv, row) => csv.Number(row.Totals.EnergyMwh)),
        ("profit", (csv, row) => csv.Number(row.Totals.Profit)),
        ("optimal_profit", (csv, row) => csv.Number(row.Totals.OptimalProfit)),
        ("capture", (csv, row) => csv.Number(row.Totals.Capture)),
        ("charged_mwh", (csv, row) => csv.Number(row.Totals.ChargedMwh)),
        ("discharged_mwh", (csv, row) => csv.Number(row.Totals.DischargedMwh)),
        ("cycles", (csv, row) => csv.Number(row.Totals.Cycles)),
        ("final_soc", (csv, row) => csv.Number(row.State.SocMwh / row.Totals.EnergyMwh)),
        ("gamma", (csv, row) => csv.Number(row.State.Gamma)),
        ("cumulative_risk", (csv, row) => csv.Number(row.State.CumulativeRisk)),
        ("max_drawdown", (csv, row) => csv.Number(row.Totals.MaxDrawdown)),
        ("revenue", (csv, row) => csv.Number(row.Totals.Revenue)),
        ("charging_cost", (csv, row) => csv.Number(row.Totals.ChargingCost)),
        ("discharge_cost", (csv, row) => csv.Number(row.Totals.DischargeCost)),
        ("currency", (csv, row) => csv.Text(row.Totals.Currency)),
        ("charge_power_mw", (csv, row) => csv.Number(row.Battery.Definition.Spec.ChargePowerMw)),
        ("optimum_is_upper_bound", (csv, row) => csv.Flag(row.Totals.OptimalProfit is null ? null : row.Totals.OptimumIsUpperBound)),
        ("synthetic_prices", (csv, row) => csv.Flag(row.Totals.IsSynthetic)),
    ];

    public static void Write(Stream stream, IEnumerable<BatteryRow> rows) => CsvRows.Write(stream, rows, Columns);

    public static IEnumerable<BatteryRow> RowsOf(FleetResults results) =>
        results.Run.Batteries.Select((outcome, index) => new BatteryRow(outcome.Battery, outcome.Totals, results.TotalsOf(index)));
}
