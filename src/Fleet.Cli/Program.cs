using System.CommandLine;
using Fleet.Cli.Running;
using Fleet.Cli.Shell;

RootCommand root = new("Simulates and operates fleets of grid batteries that trade on real-time prices.")
{
    new RunCommand(),
    new StudyCommand(),
};
return await CommandRunner.RunAsync(root, args);
