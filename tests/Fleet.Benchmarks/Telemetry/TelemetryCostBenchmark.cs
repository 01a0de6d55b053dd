using System.Globalization;
using System.Text.Json.Nodes;
using Fleet.Testing;
using static Fleet.Benchmarks.Live.LiveFleet;

namespace Fleet.Benchmarks.Telemetry;

internal sealed class TelemetryCostBenchmark : IBenchmark
{
    public string Name => "telemetry-cost";

    public string Summary => "A year of N batteries (10000) with all three signals sent over OTLP, beside the same run with none, in R rounds (3).";

    public async Task RunAsync(string[] arguments)
    {
        int Given(int place, int usual) => arguments.Length > place ? int.Parse(arguments[place], CultureInfo.InvariantCulture) : usual;
        using TempFolder folder = new();
        using OtlpReceiver receiver = new();
        folder.Write("f.yaml", string.Create(CultureInfo.InvariantCulture, $$"""
            period: { from: 2025-01-01, to: 2026-01-01 }
            zones: { z: { realTime: { source: synthetic } } }
            batteries: { name: site, count: {{Given(0, 10_000)}}, powerMw: { uniform: [0.4, 0.6] }, energyMwh: 1, strategy: cc-value }
            watch: [{{string.Join(", ", Enumerable.Range(1, 10).Select(site => $"site-{site}"))}}]
            """));
        List<(bool IsOn, double Whole, double Simulating)> runs = [];

        // The order turns each round, so that a drift in the machine's speed favours neither.
        foreach (bool isOn in Enumerable.Range(0, Given(1, 3)).SelectMany(round => new[] { round % 2 == 1, round % 2 == 0 }))
        {
            double whole = await SecondsAsync(async () =>
            {
                CommandResult run = await FleetCommand.RunAsync(folder, isOn ? receiver.Environment() : null, "run", "f.yaml", "--out", "out", "--no-optimum");
                Xunit.Assert.True(run.ExitCode == 0, run.Error);
            });
            runs.Add((isOn, whole, (double)JsonNode.Parse(await File.ReadAllTextAsync(folder.PathOf("out/summary.json")))!["timings"]!["simulateSeconds"]!));
            Print($"{(isOn ? "on " : "off")}: {whole:0.00} s in all, {runs[^1].Simulating:0.00} s simulating");
        }

        double Ratio(Func<(bool IsOn, double Whole, double Simulating), double> seconds) => runs.Where(run => run.IsOn).Min(seconds) / runs.Where(run => !run.IsOn).Min(seconds);
        Print($"on / off, best of each: {Ratio(run => run.Whole):0.000} in all, {Ratio(run => run.Simulating):0.000} simulating");
        Print($"received {receiver.MetricNames.Length} metrics, {receiver.Spans.Length:N0} spans and {receiver.Logs.Length:N0} logs");
    }
}
