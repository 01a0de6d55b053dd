using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using static Fleet.Server.Tests.Sample;

namespace Fleet.Server.Tests;

/// <summary>Each folder of Fixtures holds a database that a release wrote, and what that release answered from it. A released one never changes.</summary>
public sealed class StoredFleetTests
{
    private const string WriteVariable = "FLEET_WRITE_FIXTURE";

    private static readonly string Fixtures = Repository.PathOf("tests/Fleet.Server.Tests/Fixtures");

    [Fact]
    public async Task Every_releases_data_folder_opens_and_goes_on_as_it_did()
    {
        string current = Path.Combine(Fixtures, typeof(StoredFleetTests).Assembly.GetName().Version!.ToString(3));
        if (Environment.GetEnvironmentVariable(WriteVariable) is not null)
        {
            await WriteAsync(current);
        }

        Assert.True(Directory.Exists(current), $"This release has no fixture. Run this test with {WriteVariable}=1.");
        foreach (string fixture in Directory.GetDirectories(Fixtures))
        {
            AssertContains(JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(fixture, "answers.json"))), await ResumeAsync(fixture));
        }
    }

    /// <summary>A fleet with every kind of record, stopped in the middle of a block.</summary>
    private static async Task WriteAsync(string fixture)
    {
        await using TestServer server = new();
        server.Time.MoveTo(Start);
        await server.RestartAsync("name: f\n" + Scenario(to: "2025-03-10").Replace("{ kind: day-ahead }", "{ kind: learned, train: { from: 2025-01-15, to: 2025-03-03 } }, simple: day-ahead", StringComparison.Ordinal)
            .Replace("defaults: { ", "defaults: { forecaster: plan, ", StringComparison.Ordinal)
            + "  - { name: planner, strategy: robust }\n  - { name: split, strategy: split-conformal }\n  - { name: simple, forecaster: simple, dischargeCost: [5, 15] }");
        (await server.Api.PushAsync("f/zones/z/prices", Prices(0, 300).Where((_, tick) => tick != 280))).Succeeded();
        await server.Api.PostAsync("f/batteries", "{ name: late, strategy: cc-auto, mode: bid, lead: 15m }");
        await server.Api.PostAsync("f/batteries/capped/pause");
        await server.Api.PutAsync("f/batteries/value/soc", """{"socMwh": 0.95}""");
        (await server.Api.SendAsync("DELETE", "f/batteries/neutral")).Succeeded();
        server.Storage.Fail((name, grain) => name == "battery" && grain.Key.ToString().EndsWith('1') ? WriteFault.Refused : WriteFault.None);
        (await server.Api.PushAsync("f/zones/z/prices", Prices(300, 4))).IsProblem(503, "out of order");
        await server.StopAsync();

        using (SqliteConnection database = new($"Data Source={server.Folder.PathOf("data/fleet.db")};Pooling=false"))
        {
            await database.OpenAsync();
            using SqliteCommand compact = new("VACUUM", database);
            await compact.ExecuteNonQueryAsync();
        }

        Directory.CreateDirectory(fixture);
        await using (GZipStream packed = new(File.Create(Path.Combine(fixture, "fleet.db.gz")), CompressionLevel.SmallestSize))
        {
            await packed.WriteAsync(await File.ReadAllBytesAsync(server.Folder.PathOf("data/fleet.db")));
        }

        await File.WriteAllTextAsync(Path.Combine(fixture, "answers.json"), (await ResumeAsync(fixture)).ToJsonString() + "\n");
    }

    private static async Task<JsonObject> ResumeAsync(string fixture)
    {
        await using TestServer server = new();
        Directory.CreateDirectory(server.Folder.PathOf("data"));
        await using (Stream packed = new GZipStream(File.OpenRead(Path.Combine(fixture, "fleet.db.gz")), CompressionMode.Decompress), file = File.Create(server.Folder.PathOf("data/fleet.db")))
        {
            await packed.CopyToAsync(file);
        }

        // Long after, so that every setpoint of the past has expired however slow the machine is.
        server.Time.MoveTo(Start.AddDays(1));
        await server.RestartAsync();
        await server.Api.UntilAsync("f/zones/z", zone => (int)zone["intervals"]! == 304);
        JsonObject answers = [];
        foreach (string path in new[] { "batteries", "batteries?state=retired", "batteries/bidder/bids", "batteries/value/history?from=2025-03-03T23:00:00Z" })
        {
            answers[path] = await server.Api.GetAsync($"f/{path}");
        }

        await server.Api.PostAsync("f/batteries", "{ name: later }");
        answers["push"] = (await server.Api.PushAsync("f/zones/z/prices", Prices(290, 200))).Succeeded().Json;
        answers["batteries afterwards"] = await server.Api.GetAsync("f/batteries");
        return answers;
    }

    /// <summary>A later release may answer with more properties. A learned forecast is in single precision, whose last digits depend on the processor.</summary>
    private static void AssertContains(JsonNode? expected, JsonNode? actual)
    {
        switch (expected, actual)
        {
            case (JsonObject properties, JsonObject found):
                properties.ToList().ForEach(property => AssertContains(property.Value, found[property.Key]));
                break;
            case (JsonArray items, JsonArray found) when items.Count == found.Count:
                items.Zip(found).ToList().ForEach(pair => AssertContains(pair.First, pair.Second));
                break;
            default:
                bool isClose = (expected?.GetValueKind(), actual?.GetValueKind()) is (JsonValueKind.Number, JsonValueKind.Number)
                    && Math.Abs((double)expected! - (double)actual!) <= 1e-5 * (1 + Math.Abs((double)expected!));
                Assert.True(isClose || JsonNode.DeepEquals(expected, actual), $"{(expected ?? actual)?.GetPath()} was {expected} and is now {actual}.");
                break;
        }
    }
}
