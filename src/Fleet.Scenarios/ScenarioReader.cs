using Fleet.Scenarios.Batteries;
using Fleet.Scenarios.Forecasters;
using Fleet.Scenarios.Keys;
using Fleet.Scenarios.Times;
using Fleet.Scenarios.Yaml;
using Fleet.Scenarios.Zones;
using NodaTime;

namespace Fleet.Scenarios;

/// <summary>Reads a scenario, makes every check that needs no prices, and expands its groups to batteries.</summary>
internal static class ScenarioReader
{
    public const long DefaultSeed = 1;

    /// <param name="overrides">Each is <c>key=value</c>, with paths relative to the working folder.</param>
    public static Scenario ReadFile(string path, IEnumerable<string>? overrides = null) => Read(YamlFile.Read(path), overrides);

    /// <param name="source">What messages call the text.</param>
    /// <param name="folder">What its paths are relative to.</param>
    public static Scenario ReadText(string text, string source, string folder, IEnumerable<string>? overrides = null) =>
        Read(YamlParser.Parse(text, new Origin(source, 1, Path.GetFullPath(folder))), overrides);

    public static Scenario Read(Node document, IEnumerable<string>? overrides = null)
    {
        Place file = new(document.Origin.Source, 0);
        MapNode written = new Value(document, file, ScenarioKeys.Root).AsMap();
        Node changed = (overrides ?? []).Aggregate<string, Node>(written, (node, text) => Override.Parse(text).ApplyTo(node));
        Section root = new Value(changed, file, ScenarioKeys.Root).AsSection();

        WrittenPeriod period = WrittenPeriod.Read(root.Require(ScenarioKeys.Period), mayBeOpen: true);
        long seed = root[ScenarioKeys.Seed]?.AsInteger() ?? DefaultSeed;
        List<string> warnings = [];
        OrderedDictionary<string, ScenarioZone> zones = ZoneReader.ReadAll(root, period);
        OrderedDictionary<string, ScenarioForecaster> forecasters = ForecasterReader.ReadAll(root, warnings);
        FleetBuilder fleet = new(new KnownNames(zones, forecasters), seed, warnings);
        fleet.AddGroups(root[ScenarioKeys.Defaults]?.AsSection(), root.Require(ScenarioKeys.Batteries));
        return new Scenario
        {
            Name = root[ScenarioKeys.Name]?.AsName() ?? Path.GetFileNameWithoutExtension(file.Source),
            Place = file,
            TimeZone = ZoneReader.TimeZoneOf(root) ?? DateTimeZone.Utc,
            Seed = seed,
            PeriodPlace = period.Place,
            Zones = [.. zones.Values],
            Forecasters = [.. forecasters.Values],
            Groups = fleet.Groups,
            Batteries = fleet.Batteries,
            Warnings = warnings,
        };
    }
}
