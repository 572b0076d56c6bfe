using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Pms.Benchmarks;

// "mission COMPONENTS PASSES" prints a generated mission, for measuring the whole program on it.
if (args is ["mission", var components, var passes])
{
    Console.Write(Plant.Text(int.Parse(components, null), int.Parse(passes, null)));
    return;
}

if (args is ["rare"])
{
    RareEvents.Print();
    return;
}

if (args is ["engines", .. var files])
{
    Samplers.PrintChoices(files);
    return;
}

if (args is ["shortcuts", .. var missions])
{
    Samplers.PrintShortcuts(missions);
    return;
}

if (args is ["passes"])
{
    Samplers.PrintPasses();
    return;
}

if (args is ["splitting"])
{
    RareMethods.Print();
    return;
}

// Each run takes a good part of a second, so a few of them are enough.
Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithWarmupCount(1)
    .WithIterationCount(3)
    .WithInvocationCount(1)
    .WithUnrollFactor(1);
BenchmarkSwitcher.FromAssembly(typeof(Plant).Assembly)
    .Run(args, DefaultConfig.Instance.AddJob(job).WithOptions(ConfigOptions.DisableLogFile));
