using System.Runtime;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Model;
using Pms.Model.Files;

namespace Pms.Cli;

/// <summary>
/// Much of a short run is spent compiling. The runtime can note which methods a command needed, and next time compile
/// them ahead on another core. The note is kept in the user's cache folder, holds nothing of theirs, and changes no
/// result. Without it, the start is only slower.
/// </summary>
internal sealed class WarmStart : IDisposable
{
    private static readonly string[] Commands =
    [
        "run", "check", "show", "trace", "cuts", "compare", "sweep", "find", "optimize", "study", "test", "draw", "fmt",
    ];

    private readonly string kept;

    // The runtime rewrites its file in place, which would not be safe with several processes at once. So each has a
    // copy.
    private readonly string own;

    private WarmStart(string folder, string command)
    {
        // Two versions on one machine must not keep overwriting each other's notes.
        string version = typeof(WarmStart).Assembly.GetName().Version!.ToString(3);
        kept = Path.Combine(folder, $"{command}-{version}.profile");
        own = Path.Combine(folder, Path.GetRandomFileName());
        try
        {
            // The runtime trusts what it reads, so a damaged note must not reach it.
            byte[] sealedNote = File.Exists(kept) ? File.ReadAllBytes(kept) : [];
            bool isSound = sealedNote.Length > sizeof(ulong)
                && BitConverter.ToUInt64(sealedNote) == Checksum(sealedNote.AsSpan(sizeof(ulong)));
            if (isSound)
            {
                File.WriteAllBytes(own, sealedNote.AsSpan(sizeof(ulong)));
            }

            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Path.GetFileName(own));
        }
        finally
        {
            File.Delete(own);
        }
    }

    /// <summary>
    /// Null in the native executable, for a command that gains nothing, and where there is no cache folder or the user
    /// wants none.
    /// </summary>
    public static WarmStart? For(string[] arguments)
    {
        bool gains = RuntimeFeature.IsDynamicCodeCompiled
            && arguments is [var command, ..]
            && Array.IndexOf(Commands, command) >= 0;
        if (!gains || Environment.GetEnvironmentVariable("PMS_NO_CACHE") is [_, ..])
        {
            return null;
        }

        try
        {
            return CacheFolder() is { } cache && Path.IsPathFullyQualified(cache)
                ? new(PrivateFolder(cache), arguments[0])
                : null;
        }
        catch (Exception fault) when (InputFile.IsFileFault(fault))
        {
            return null;
        }
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        try
        {
            try
            {
                byte[] note = File.Exists(own) ? File.ReadAllBytes(own) : [];
                if (note.Length > 0)
                {
                    File.WriteAllBytes(own, [.. BitConverter.GetBytes(Checksum(note)), .. note]);
                    File.Move(own, kept, overwrite: true);
                }
            }
            finally
            {
                File.Delete(own);
            }
        }
        catch (Exception fault) when (InputFile.IsFileFault(fault))
        {
            // The next start is a cold one.
        }
    }

    private static string? CacheFolder()
    {
        if (OperatingSystem.IsWindows())
        {
            return Environment.GetEnvironmentVariable("LOCALAPPDATA");
        }

        if (Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is [_, ..] chosen)
        {
            return chosen;
        }

        string? home = Environment.GetEnvironmentVariable("HOME");
        return Directory.Exists(home) ? Path.Combine(home, ".cache") : null;
    }

    // The runtime trusts the notes, so no other user may write them. A folder that is not ours cannot be made private,
    // and is not used.
    private static string PrivateFolder(string cache)
    {
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        string folder = Path.Combine(cache, "pms");
        if (OperatingSystem.IsWindows())
        {
            return Directory.CreateDirectory(folder).FullName;
        }

        Directory.CreateDirectory(cache, OwnerOnly);
        Directory.CreateDirectory(folder, OwnerOnly);
        File.SetUnixFileMode(folder, OwnerOnly);
        return folder;
    }

    private static ulong Checksum(ReadOnlySpan<byte> bytes) => StableHash.Of(MemoryMarshal.Cast<byte, char>(bytes));
}
