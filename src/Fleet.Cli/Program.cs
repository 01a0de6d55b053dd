using System.CommandLine;
using Fleet.Cli.Shell;

RootCommand root = new("Simulates and operates fleets of grid batteries that trade on real-time prices.");
return await CommandRunner.RunAsync(root, args);
