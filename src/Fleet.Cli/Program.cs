using System.CommandLine;
using Fleet.Cli.Live;
using Fleet.Cli.Prices;
using Fleet.Cli.Running;
using Fleet.Cli.Shell;

RootCommand root = new("Simulates and operates fleets of grid batteries that trade on real-time prices.")
{
    new RunCommand(),
    new StudyCommand(),
    PricesCommand.Create(),
    new ServeCommand(),
    new StatusCommand(),
    new InspectCommand(),
};
return await CommandRunner.RunAsync(root, args);

/// <summary>Declared, since ASP.NET would otherwise make it public.</summary>
internal sealed partial class Program;
