namespace Fleet.Forecasting;

/// <param name="Keys">The scenario keys that it takes beside <c>kind</c>.</param>
/// <param name="Required">Each entry lists keys of which at least one must be given.</param>
/// <param name="UsesHindsight">Whether it sees the period's prices in advance, which no live fleet can.</param>
internal sealed record ForecasterKind(string Name, string Summary, string[] Keys, string[][] Required, bool UsesHindsight = false);

internal static class ForecasterKinds
{
    public static IReadOnlyList<ForecasterKind> All { get; } =
    [
        new("learned", "Neural networks trained on the zone's past prices.", ["train", "seed"], [["train"]]),
        new("day-ahead", "Plans on the published day-ahead prices; needs no training.", ["train"], []),
        new("external", "Curves from a file of time,q0,q1,….", ["file", "train"], [["file"]]),
        new("perfect", "The true curves, from hindsight.", ["train"], [], UsesHindsight: true),
        new(
            "degraded",
            "Another forecaster made worse, as a stress test.",
            ["of", "r2", "correlation", "bias", "delay", "from", "seed", "train"],
            [["of"], ["r2", "bias", "delay"]],
            UsesHindsight: true),
    ];

    public static ForecasterKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name);
}
