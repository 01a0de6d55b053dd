using Fleet.Contracts.Serialization;
using Fleet.Core.Advice;

namespace Fleet.Contracts.Live;

[RegisterConverter]
internal sealed class AdviceSpecConverter : JsonConverter<AdviceSpec>;

[RegisterConverter]
internal sealed class BatteryViewConverter : JsonConverter<BatteryView>;

[RegisterConverter]
internal sealed class FleetEntryConverter : JsonConverter<FleetEntry>;

[RegisterConverter]
internal sealed class ForecastOutlineConverter : JsonConverter<ForecastOutline>;

[RegisterConverter]
internal sealed class LiveBatteriesConverter : JsonConverter<LiveBatteries>;

[RegisterConverter]
internal sealed class LiveBatteryConverter : JsonConverter<LiveBattery>;

[RegisterConverter]
internal sealed class NewcomersConverter : JsonConverter<Newcomers>;

[RegisterConverter]
internal sealed class PriceBatchConverter : JsonConverter<PriceBatch>;

[RegisterConverter]
internal sealed class ShardSummaryConverter : JsonConverter<ShardSummary>;

[RegisterConverter]
internal sealed class UpcomingBidsConverter : JsonConverter<UpcomingBids>;

[RegisterConverter]
internal sealed class ZoneDefinitionConverter : JsonConverter<ZoneDefinition>;

[RegisterConverter]
internal sealed class ZoneFeedsConverter : JsonConverter<ZoneFeeds>;

[RegisterConverter]
internal sealed class ZoneIdentityConverter : JsonConverter<ZoneIdentity>;

[RegisterConverter]
internal sealed class ZoneSettingsConverter : JsonConverter<ZoneSettings>;

[RegisterConverter]
internal sealed class ZoneStatusConverter : JsonConverter<ZoneStatus>;
