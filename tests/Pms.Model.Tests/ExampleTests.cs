namespace Pms.Model.Tests;

public class ExampleTests
{
    [TestCaseSource(typeof(Repository), nameof(Repository.Examples))]
    public async Task AnExampleIsUnderstoodAsItsSnapshotSays(string example)
    {
        Mission mission = MissionFile.Load(Repository.Example(example));
        string[] meant = example == "harvest_season" ? ["PMS0410"] : [];
        Assert.That(mission.Warnings.Select(warning => warning.Code), Is.EqualTo(meant));
        await Snapshot.Match(mission.Describe(), example);
    }
}
