namespace Fleet.Benchmarks;

/// <summary>A measurement that prints its figures. Every class that implements this is found by name.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    Task RunAsync(string[] arguments);
}
