using Fleet.Scenarios.Keys;

namespace Fleet.Scenarios.Zones;

internal enum FeedClock
{
    /// <summary>Time is whatever the prices say, and every price is dispatched.</summary>
    Data,

    /// <summary>A price that comes too late to act on moves no energy.</summary>
    Wall,
}

/// <summary>Where a live fleet gets a series from. A simulation ignores it.</summary>
internal sealed record LiveFeed(string Kind, FeedClock Clock, Place Place)
{
    private static readonly Key KindKey = new("kind", KeyType.Text, "Where the prices come from.")
    {
        Choices = ["push", "replay", "http", "nyiso", "caiso", "ercot", "aemo", "entsoe"],
    };

    private static readonly Key ClockKey = new("clock", KeyType.Text, "Whether time follows the prices or the wall.") { Choices = ["data", "wall"] };

    public static Key Key { get; } = new("live", KeyType.Section, "The feed of a live fleet, such as { kind: push }.") { Keys = [KindKey, ClockKey] };

    public static LiveFeed? Read(Value? value)
    {
        if (value?.AsSection() is not { } section)
        {
            return null;
        }

        string kind = section.Require(KindKey).AsChoice("kind of feed");
        FeedClock clock = section[ClockKey] is { } given ? Enum.Parse<FeedClock>(given.AsChoice("clock"), ignoreCase: true)
            : kind is "push" or "replay" ? FeedClock.Data : FeedClock.Wall;
        return new LiveFeed(kind, clock, section.Place);
    }
}
