namespace Fleet.Core.Prices;

/// <summary>What happens in an interval that has no price. Live zones store these names.</summary>
internal enum GapRule
{
    Idle,

    /// <summary>The last price stands.</summary>
    Hold,

    /// <summary>A simulation is refused. A live zone refuses the price that would leave the gap, and so waits for the missing one.</summary>
    Fail,
}
