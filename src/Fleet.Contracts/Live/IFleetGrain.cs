namespace Fleet.Contracts.Live;

/// <summary>Takes, one at a time, the changes that span a live fleet's zones.</summary>
[Alias("fleet.fleet")]
internal interface IFleetGrain : IGrainWithStringKey
{
    /// <summary>Returns how many were new. One that is already there just as given is passed over, so a request may be sent again.</summary>
    [Alias("add"), ResponseTimeout(Timeouts.Live)]
    Task<int> AddAsync(FleetEntry fleet, Newcomers newcomers);

    /// <summary>Stops the fleet and clears all that it stored. After a failure it may be called again.</summary>
    [Alias("delete"), ResponseTimeout(Timeouts.Block)]
    Task DeleteAsync(FleetEntry fleet);
}

[Immutable, Alias("fleet.newcomers")]
internal sealed record Newcomers(IReadOnlyList<Newcomer> Batteries)
{
    /// <summary>Keeps a message far below Orleans' limit.</summary>
    public const int MaxBatteries = 10_000;
}

/// <param name="Zone">Its zone's number.</param>
internal sealed record Newcomer(int Zone, LiveBattery Battery);
