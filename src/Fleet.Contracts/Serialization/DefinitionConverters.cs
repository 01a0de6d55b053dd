using Fleet.Core;
using Fleet.Core.Batteries;
using Fleet.Forecasting;

namespace Fleet.Contracts.Serialization;

[GenerateSerializer, Alias("fleet.json")]
internal struct JsonSurrogate
{
    [Id(0)]
    public byte[] Utf8;
}

/// <summary>Definitions are made of Core's types, which know nothing of Orleans, and are sent once; so they travel in the JSON in which they are stored.</summary>
internal abstract class JsonConverter<T> : IConverter<T, JsonSurrogate>
{
    public T ConvertFromSurrogate(in JsonSurrogate surrogate) => StoredJson.Read<T>(surrogate.Utf8);

    public JsonSurrogate ConvertToSurrogate(in T value) => new() { Utf8 = StoredJson.Write(value) };
}

[RegisterConverter]
internal sealed class ClockDefinitionConverter : JsonConverter<ClockDefinition>;

[RegisterConverter]
internal sealed class ForecastDefinitionConverter : JsonConverter<ForecastDefinition>;

[RegisterConverter]
internal sealed class ShardDefinitionConverter : JsonConverter<ShardDefinition>;

[RegisterConverter]
internal sealed class BatteryAssignmentConverter : JsonConverter<BatteryAssignment>;

[RegisterConverter]
internal sealed class BatteryTotalsConverter : JsonConverter<BatteryTotals>;
