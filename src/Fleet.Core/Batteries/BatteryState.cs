using Fleet.Core.Conformal;
using Fleet.Core.Strategies;

namespace Fleet.Core.Batteries;

/// <summary>Everything about a battery that changes from tick to tick, apart from its pending bids.</summary>
internal struct BatteryState()
{
    /// <summary>Usable charge, in segments. Only a measured charge can lie outside the limits.</summary>
    public double Level;
    public double Gamma = Controller.InitialGamma;
    public double LossSum;
    public long Losses;

    /// <summary>The sum of cc-prediction's one-step errors, per MWh.</summary>
    public double ErrorSum;

    /// <summary>Whether <see cref="Last"/> is still to be judged.</summary>
    public bool AwaitsJudgement;
    public Decision Last;

    public double ChargedMwh;
    public double DischargedMwh;
    public double Revenue;

    /// <summary>Import fees included.</summary>
    public double ChargingCost;
    public double DischargeCost;
    public double Profit;
    public double PeakProfit;
    public double MaxDrawdown;

    public CyclePacing Pacing;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Level);
        codec.Sync(ref Gamma);
        codec.Sync(ref LossSum);
        codec.Sync(ref Losses);
        codec.Sync(ref ErrorSum);
        codec.Sync(ref AwaitsJudgement);
        codec.Sync(ref Last);
        codec.Sync(ref ChargedMwh);
        codec.Sync(ref DischargedMwh);
        codec.Sync(ref Revenue);
        codec.Sync(ref ChargingCost);
        codec.Sync(ref DischargeCost);
        codec.Sync(ref Profit);
        codec.Sync(ref PeakProfit);
        codec.Sync(ref MaxDrawdown);
        codec.Sync(ref Pacing);
    }
}
