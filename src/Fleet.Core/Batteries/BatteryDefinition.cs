using Fleet.Core.Bids;
using Fleet.Core.Strategies;

namespace Fleet.Core.Batteries;

/// <summary>A battery and how it trades.</summary>
/// <param name="Bidding">Null in price-response mode, where the battery sees each price before it decides.</param>
internal sealed record BatteryDefinition(BatterySpec Spec, StrategySpec Strategy, Bidding? Bidding = null);
