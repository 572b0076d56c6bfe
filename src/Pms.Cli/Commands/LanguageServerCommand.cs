using System.CommandLine;
using Pms.LanguageServer;
using Pms.Model;

namespace Pms.Cli;

internal static class LanguageServerCommand
{
    public static Command Create(Terminal terminal)
    {
        var stdio = new Option<bool>("--stdio") { Description = "Changes nothing. Some editors pass it." };

        // The protocol asks for exit code 1 where the editor leaves without a shutdown.
        return CommandLine.Define("lsp", "Serve an editor over standard input and output, by the Language Server Protocol.", [stdio], _ =>
            Server.Run(StandardStreams.OpenInput(), Console.OpenStandardOutput(), terminal.Interruption) ? ExitCode.Done : ExitCode.TestFailed);
    }
}
