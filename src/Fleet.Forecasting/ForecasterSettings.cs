using Fleet.Core;
using Fleet.Core.Time;
using Fleet.Forecasting.Learned;

namespace Fleet.Forecasting;

/// <summary>A forecaster as a scenario describes it. Its <see cref="ForecasterKind"/> says which of these apply.</summary>
internal sealed record ForecasterSettings(string Kind)
{
    public static NumberRange R2Range { get; } = new(-1000, 1);

    public static NumberRange BiasRange { get; } = new(-1e6, 1e6);

    public static TimeSpan MaxDelay { get; } = TimeSpan.FromDays(7);

    /// <summary><c>train</c>: the past on which it, and any strategy that fits something to it, may learn.</summary>
    public Period? Train { get; init; }

    /// <summary><c>retrain</c>.</summary>
    public Retraining? Retrain { get; init; }

    /// <summary><c>file</c>, as a full path.</summary>
    public string? File { get; init; }

    /// <summary><c>seed</c>: replaces the scenario's seed for this forecaster's own draws.</summary>
    public long? Seed { get; init; }

    /// <summary><c>of</c>: the name of the forecaster to degrade, whose <see cref="Train"/> applies unless this has its own.</summary>
    public string? Of { get; init; }

    /// <summary><c>r2</c>: the R² against hindsight to which noise brings the forecast down.</summary>
    public double? R2 { get; init; }

    /// <summary><c>correlation</c>: the noise's time constant.</summary>
    public TimeSpan? Correlation { get; init; }

    /// <summary><c>bias</c>: added to every value.</summary>
    public double? BiasPerMwh { get; init; }

    /// <summary><c>delay</c>: how late the forecast arrives.</summary>
    public TimeSpan? Delay { get; init; }

    /// <summary><c>from</c>: when the degradation begins.</summary>
    public DateTimeOffset? From { get; init; }
}
