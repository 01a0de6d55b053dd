using System.Text.RegularExpressions;
using Fleet.Scenarios.Keys;

namespace Fleet.Scenarios.Tests;

public sealed class ManualTests
{
    private static readonly string Manual = File.ReadAllText(Repository.PathOf("docs/scenarios.md"));

    [Fact]
    public void The_examples_read_as_written()
    {
        using TempFolder folder = new();
        folder.Write("assets.csv", Example("csv"));
        Scenario scenario = ScenarioReader.ReadFile(folder.Write("s.yaml", Example("yaml") + "  - { name: assets, file: assets.csv }"));
        Assert.Equal([1, 100, 2], scenario.Groups.Select(group => group.Count));
    }

    [Fact]
    public void Every_key_is_in_the_manual()
    {
        static IEnumerable<Key> All(Key key) => key.Keys.SelectMany(All).Concat(key.Keys);
        string pages = string.Concat(Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(File.ReadAllText));
        Assert.Empty(All(ScenarioKeys.Root).Except(ReadOptionKeys.All).Select(key => key.Name).Where(name => !pages.Contains($"`{name}`", StringComparison.Ordinal)).ToArray());
    }

    private static string Example(string language) => Regex.Match(Manual, $"```{language}\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;
}
