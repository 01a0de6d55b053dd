using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Fleet.Cli.Shell;

/// <summary>Ends every command's help with examples: the one after "Example:" in its description, and those listed here.</summary>
internal sealed class Examples : SynchronousCommandLineAction
{
    private const string Marker = " Example: ";

    private static readonly string[] Listed =
    [
        "fleet init prices.csv --time-zone Europe/Berlin --out berlin.yaml",
        "fleet init nyiso --location WEST",
        "fleet run fleet.yaml --out results --set defaults.energyMwh=4 --trace all",
        "fleet prices convert downloads/*.zip --location N.Y.C. --step 15m --out nyc.csv",
        "fleet prices inspect prices.csv",
        "fleet prices fetch nyiso --location N.Y.C. --from 2023-01-01 --to 2024-01-01 --out nyc.csv",
    ];

    private readonly Dictionary<Command, string[]> _lines = [];
    private readonly HelpAction _help;

    private Examples(HelpAction help) => _help = help;

    public override bool ClearsParseErrors => true;

    public static RootCommand AddTo(RootCommand root)
    {
        HelpOption option = root.Options.OfType<HelpOption>().Single();
        Examples examples = new((HelpAction)option.Action!);
        examples.Collect(root, "fleet");
        option.Action = examples;
        return root;
    }

    public override int Invoke(ParseResult parseResult)
    {
        int code = _help.Invoke(parseResult);
        parseResult.InvocationConfiguration.Output.WriteLine(string.Join($"{Environment.NewLine}  ", ["Examples:", .. _lines[parseResult.CommandResult.Command]]));
        return code;
    }

    // A command that only groups others shows the first example of each.
    private string[] Collect(Command command, string path)
    {
        string[] parts = (command.Description ?? "").Split(Marker);
        command.Description = parts[0];
        return _lines[command] = command.Subcommands.Count > 0
            ? [.. command.Subcommands.SelectMany(inner => Collect(inner, $"{path} {inner.Name}").Take(1))]
            : [.. parts[1..], .. Listed.Where(line => line.StartsWith($"{path} ", StringComparison.Ordinal))];
    }
}
