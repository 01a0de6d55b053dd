using Fleet.Core.Time;

namespace Fleet.Markets.Downloads;

/// <summary>One file of a market's history.</summary>
/// <param name="Name">Its name in the cache and in progress reports.</param>
/// <param name="Covers">What it holds once it is whole.</param>
/// <param name="FetchAsync">Gives null if the market has no such file.</param>
internal sealed record Piece(string Name, Period Covers, Func<Task<PriceReply?>> FetchAsync)
{
    /// <summary>Whether the market's word that it has no such file is kept, so that a later run needs no network.</summary>
    public bool AbsenceIsFinal { get; init; }
}
