namespace Fleet.Core.Tests;

internal static class Seeds
{
    /// <summary>Runs a property for each of the first seeds, and names the one that fails.</summary>
    public static void Check(int count, Action<int> property)
    {
        for (int seed = 0; seed < count; seed++)
        {
            if (Record.Exception(() => property(seed)) is { } failure)
            {
                Assert.Fail($"Seed {seed}: {failure}");
            }
        }
    }
}
