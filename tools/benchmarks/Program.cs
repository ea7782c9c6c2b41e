using System.Diagnostics;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Continuation.Benchmarks;

// "step" prints the seconds for a cycle step on 100 intervals, the factor for 1000, and the bytes that each keeps.
// Other arguments go to BenchmarkDotNet.
if (args is not ["step"])
{
    BenchmarkSwitcher.FromAssembly(typeof(SodiumWalk).Assembly).Run(args, DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)));
    return;
}

// The two meshes take turns, so that a change in the machine's speed affects both.
SodiumWalk[] walks = [new(100), new(1000)];
List<double[]> rounds = [];
for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 12;)
    rounds.Add([SecondsPerStep(walks[0], repeats: 10), SecondsPerStep(walks[1], repeats: 1)]);
Console.WriteLine(FormattableString.Invariant($"{Median(round => round[0])} {Median(round => round[1] / round[0])} {Bytes(walks[0])} {Bytes(walks[1])}"));

// The first half is the compiler's warm-up.
double Median(Func<double[], double> figure) => rounds.Skip(rounds.Count / 2).Select(figure).Order().ElementAt(rounds.Count / 4);

static double SecondsPerStep(SodiumWalk walk, int repeats)
{
    long started = Stopwatch.GetTimestamp();
    int steps = Enumerable.Range(0, repeats).Sum(_ => walk.Run());
    return Stopwatch.GetElapsedTime(started).TotalSeconds / steps;
}

static long Bytes(SodiumWalk walk)
{
    long with = GC.GetTotalMemory(forceFullCollection: true);
    walk.Release();
    return with - GC.GetTotalMemory(forceFullCollection: true);
}
