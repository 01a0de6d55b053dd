using System.CommandLine;

RootCommand root = new("Simulates and operates fleets of grid batteries that trade on real-time prices.");
return await root.Parse(args).InvokeAsync();
