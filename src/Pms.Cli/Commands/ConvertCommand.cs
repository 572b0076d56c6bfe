using System.CommandLine;
using Pms.Model;

namespace Pms.Cli;

internal static class ConvertCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new Options();
        var paths = new Argument<string[]>("IN OUT") { Description = "What to read (.dft, .pms, or the .xml files of one model), then the .pms file to write; - for standard input or output.", Arity = ArgumentArity.OneOrMore };
        var force = new Option<bool>("--force") { Description = "Overwrite OUT if it exists." };
        return CommandLine.Define("convert", "Write a fault tree, or a mission with all that it includes, as one mission file.", [paths, .. options.ForLoading, force], parsed =>
        {
            if (parsed.GetRequiredValue(paths) is not [.. { Length: > 0 } inputs, var output] || !(output == "-" || output.EndsWith(".pms", StringComparison.OrdinalIgnoreCase)))
            {
                throw new MissionException(Code.BadOption, "The last argument is the file to write, and its name ends in .pms.", "Write pms convert tree.dft tree.pms, or - for standard output.");
            }

            Mission mission = Destinations.Sparing(() => options.Read(parsed, inputs), output == "-" ? [] : [output]);
            if (output != "-" && File.Exists(SymbolicLinks.Followed(output)) && !parsed.GetValue(force))
            {
                throw new MissionException(Code.UnwritableFile, $"'{output}' exists already.", "To overwrite it, add --force.");
            }

            terminal.Report(mission.Warnings);
            string heading = $"Converted from {Printable.List(inputs.Select(input => input == "-" ? "standard input" : Path.GetFileName(input)))}."
                + (mission.IsOpenPsa ? " For its exact value, run it with --engine exact." : "");
            terminal.Deliver(Conversion.ToText(mission, Values.Overrides(options.SetValues(parsed)), heading), output);
            return ExitCode.Done;
        });
    }
}
