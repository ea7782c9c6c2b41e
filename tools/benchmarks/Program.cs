using System.Diagnostics;
using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Continuation.Benchmarks;

// "step INTERVALS" prints the seconds that one cycle step takes and the bytes that it keeps. Other arguments go to BenchmarkDotNet.
if (args is not ["step", var intervals])
{
    BenchmarkSwitcher.FromAssembly(typeof(SodiumWalk).Assembly).Run(args, DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)));
    return;
}

var walk = new SodiumWalk(int.Parse(intervals, CultureInfo.InvariantCulture));
List<double> seconds = [];
for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 4;)
{
    long started = Stopwatch.GetTimestamp();
    int steps = walk.Run();
    seconds.Add(Stopwatch.GetElapsedTime(started).TotalSeconds / steps);
}

// The first half is the compiler's warm-up.
double median = seconds.Skip(seconds.Count / 2).Order().ElementAt(seconds.Count / 4);
long with = GC.GetTotalMemory(forceFullCollection: true);
walk.Release();
Console.WriteLine(FormattableString.Invariant($"{median} {with - GC.GetTotalMemory(forceFullCollection: true)}"));
