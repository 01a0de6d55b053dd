using Fleet.Markets.Files;

namespace Fleet.Scenarios.Yaml;

internal static class YamlFile
{
    /// <summary>Reads a file in any encoding that people save in. Messages name it as <paramref name="path"/> does.</summary>
    public static Node Read(string path) =>
        YamlParser.Parse(TextFile.ReadAllText(path, YamlParser.MaxCharacters), new Origin(path, 1, Path.GetDirectoryName(Path.GetFullPath(path))!));
}
