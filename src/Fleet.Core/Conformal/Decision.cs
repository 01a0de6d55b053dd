namespace Fleet.Core.Conformal;

/// <summary>What the controller needs in order to judge a step once the next price is known. It is stored field by field, in this order.</summary>
internal struct Decision
{
    public double StartLevel;
    public double EndLevel;
    public double Price;
    public double Below;
    public double Above;
    public double FloorLevel;

    /// <summary>The forecast's value at <see cref="EndLevel"/>.</summary>
    public double ForecastValue;
}
