namespace Pms.Cli.Tests;

public class WarmStartTests
{
    [TestCase("true")]
    [TestCase("mkdir -p cache/pms")]
    public void TheCacheIsPrivate(string before)
    {
        using var scratch = new Scratch();
        string script =
            $"umask 0; {before}; PMS_NO_CACHE= XDG_CACHE_HOME=$PWD/cache pms check none.pms; stat -c %a cache/pms";
        Assert.That(Shell.Script(script, scratch.Folder).Output, Is.EqualTo("700\n"));
    }

    [Test]
    public void TheStateOfTheCacheChangesNoOutput()
    {
        using var scratch = new Scratch();
        string mission = Repository.Example("tractor");
        string expected = Shell.Run("show", mission).Output;

        // Cold, warm, damaged, and with a file where the folder should be.
        Shell shell = Shell.Script(
            $$"""
            set -e; unset PMS_NO_CACHE; export XDG_CACHE_HOME=$PWD/cache
            show() { pms show '{{mission}}'; }
            show; show
            head -c 9999 /dev/urandom > "$(echo cache/pms/show*)"; show
            touch file; XDG_CACHE_HOME=$PWD/file show
            """,
            scratch.Folder);
        Assert.That(shell, Is.EqualTo(new Shell(0, string.Concat(Enumerable.Repeat(expected, 4)), "")));
        Assert.That(
            Directory.GetFiles(scratch["cache/pms"]).Select(Path.GetFileName),
            Has.Exactly(1).Items.And.All.Match(@"^show-\d+\.\d+\.\d+\.profile$"));
    }
}
