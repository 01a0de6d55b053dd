using Fleet.Contracts.Live;
using Fleet.Grains.Live.Batteries;
using Fleet.Grains.Storage;

namespace Fleet.Grains;

internal sealed partial class BatteryGrain : ILiveBattery
{
    private Loaded<StoredBattery>? _stored;

    public Task<BatteryReport> OperateAsync(BatterySeat seat, BatteryOrder order) => Stored(seat).ChangeAsync(battery => battery.OperateAsync(order));

    public async Task<UpcomingBids> GetBidsAsync(BatterySeat seat, UpcomingCurves curves) => (await Stored(seat).GetAsync()).BidsFor(curves);

    public Task WakeAsync(BatterySeat seat) => Stored(seat).GetAsync();

    public Task DeleteAsync()
    {
        _stored = null;
        this.DeactivateOnIdle();
        return RecordStore.Of(GrainContext).ClearAsync(GrainContext.GrainId, RecordKind.Battery);
    }

    private Loaded<StoredBattery> Stored(BatterySeat seat) => _stored ??= new(GrainContext, () => StoredBattery.LoadAsync(GrainContext, seat));
}
