namespace Fleet.Core.Time;

/// <summary>A span of time that includes <see cref="From"/> and excludes <see cref="To"/>.</summary>
internal sealed record Period
{
    public Period(DateTimeOffset from, DateTimeOffset to)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(to, from);
        From = from.ToUniversalTime();
        To = to.ToUniversalTime();
    }

    public DateTimeOffset From { get; }

    public DateTimeOffset To { get; }

    public override string ToString() => $"{TimeText.Utc(From)} to {TimeText.Utc(To)}";
}
