namespace Fleet.Grains.Storage;

/// <summary>A kind of stored record, and the version of its format that this release writes.</summary>
internal sealed record RecordKind(string Name, int Format)
{
    public static RecordKind Directory { get; } = new("fleets", 1);

    public static RecordKind Zone { get; } = new("zone", 1);

    public static RecordKind Clock { get; } = new("clock", 1);

    public static RecordKind RealTimePrices { get; } = new("real-time", 1);

    public static RecordKind DayAheadPrices { get; } = new("day-ahead", 1);

    public static RecordKind Model { get; } = new("model", 1);

    public static RecordKind Forecast { get; } = new("forecast", 1);

    public static RecordKind Roster { get; } = new("roster", 1);

    public static RecordKind Shard { get; } = new("shard", 1);

    public static RecordKind History { get; } = new("history", 1);

    public static RecordKind Battery { get; } = new("battery", 1);

    /// <summary>One of a numbered run of such records.</summary>
    public RecordKind Chunk(long number) => this with { Name = FormattableString.Invariant($"{Name}.{number}") };
}
