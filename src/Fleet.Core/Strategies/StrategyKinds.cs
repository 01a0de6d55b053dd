namespace Fleet.Core.Strategies;

internal static class StrategyKinds
{
    public static IReadOnlyList<StrategyKind> All { get; } =
    [
        FixedWidthStrategies.RiskNeutral,
        ConformalStrategies.Prediction,
        ConformalStrategies.Value,
        ConformalStrategies.Auto,
        FixedWidthStrategies.SplitConformal,
        FixedWidthStrategies.Cvar,
        PlanStrategies.Chance,
        PlanStrategies.Robust,
        FixedWidthStrategies.SwitchingCost,
    ];

    /// <summary>The strategy of a group that names none.</summary>
    public static StrategyKind Default => ConformalStrategies.Auto;

    public static StrategyKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name);
}
