namespace Fleet.Grains;

internal static class FleetSiloExtensions
{
    /// <summary>What every silo that hosts Fleet's grains needs.</summary>
    public static ISiloBuilder AddFleetGrains(this ISiloBuilder silo)
    {
        silo.Services.AddPlacementDirector<SpreadPlacement, SpreadPlacementDirector>();
        return silo;
    }
}
