using System.ComponentModel;
using System.Diagnostics;
using Pms.Model;

namespace Pms.Studies;

/// <summary>Hands a submission to Slurm's own programs.</summary>
internal static class Slurm
{
    /// <summary>Refuses a folder whose jobs have not ended, since their shards would be run twice.</summary>
    public static void CheckIdle(string folder)
    {
        string[] jobs = [.. Call("squeue", "--noheader", "--format=%F", "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", $"--name={Submission.NameFor(folder)}").Distinct().Order(StringComparer.Ordinal)];
        if (jobs.Length > 0)
        {
            throw MissionException.Refusal(Code.Refused, $"The jobs of '{folder}' are still waiting or running.", $"Let them end, or cancel them: scancel {string.Join(' ', jobs)}");
        }
    }

    /// <summary>Returns the numbers of the jobs: the array's, if there is one, and the merge's.</summary>
    public static string[] Submit(string folder, int jobs)
    {
        IEnumerable<string> lines = Call("/bin/sh", Path.Combine(folder, Submission.ScriptName));
        string[] numbers = [.. lines.Select(line => line.Split(';')[0]).Where(job => job.Length > 0 && job.All(char.IsAsciiDigit))];
        return numbers.Length >= jobs
            ? numbers[^jobs..]
            : throw MissionException.Refusal(Code.Refused, "sbatch did not give the numbers of the jobs.", "See with squeue whether they were submitted.");
    }

    private static string[] Call(string program, params string[] arguments)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string[] lines = process.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            process.WaitForExit();
            return process.ExitCode == 0 ? lines
                : throw MissionException.Refusal(Code.Refused, $"Slurm refused: {error.Result.Trim().ReplaceLineEndings("; ")}", lines.Length > 0 ? $"Job {lines[0]} was submitted before that." : null);
        }
        catch (Win32Exception)
        {
            throw MissionException.Refusal(Code.Refused, $"Cannot start '{program}', so Slurm seems not to be installed here.", "Submit from a login node of the cluster. --dry-run prints the script.");
        }
    }
}
