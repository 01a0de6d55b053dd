using Fleet.Core;

namespace Fleet.Scenarios.Keys;

internal enum KeyType
{
    Text,
    Number,
    Integer,

    /// <summary>A number, or <c>{ uniform: [a, b] }</c>.</summary>
    Quantity,
    Duration,

    /// <summary>A date or an ISO time.</summary>
    Time,
    TimeOfDay,
    Path,

    /// <summary>A map of <see cref="Key.Keys"/>.</summary>
    Section,

    /// <summary>A map from names of the user's choosing to sections.</summary>
    NamedSections,
}

/// <summary>A key that users may write. Readers take its name, range and choices from here, so a schema made from these is true.</summary>
internal sealed record Key(string Name, KeyType Type, string Help)
{
    public NumberRange? Range { get; init; }

    public IReadOnlyList<string>? Choices { get; init; }

    public IReadOnlyList<Key> Keys { get; init; } = [];

    /// <summary>Whether a list of such values may stand for one.</summary>
    public bool TakesList { get; init; }
}
