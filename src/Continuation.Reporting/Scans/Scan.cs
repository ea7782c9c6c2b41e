using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Continuation.Reporting.Scans;
using Continuation.Reporting.Sweeps;

namespace Continuation.Reporting;

/// <summary>What a model settles into from its initial values, over a grid of one or two parameters or initial values.</summary>
public sealed class Scan
{
    private readonly Model model;
    private readonly ScanGrid grid;

    /// <summary>A scan with so many evenly spaced values along each range, both ends included. A variable's name varies its initial value.</summary>
    /// <exception cref="InputException">A name is unknown or repeated, or the points are too few or too many.</exception>
    public Scan(Model model, int points, params IReadOnlyList<ParameterRange> ranges)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(ranges);
        (this.model, grid) = (model, ScanGrid.Of(model, points, ranges));
    }

    /// <summary>The most threads to use. One on each core unless set; the result does not depend on it.</summary>
    public int? Threads
    {
        get;

        // The options of a diagram check the value.
        init => field = new DiagramOptions { Threads = value }.Threads;
    }

    /// <summary>Computes the points that a folder lacks, and saves them in batches. Any number of processes may share the folder.</summary>
    /// <param name="folder">The folder to start the scan in, or to resume it in.</param>
    /// <param name="shard">The batches to compute; all unless given.</param>
    /// <param name="progress">Told of the batches, once before the work and then after each, possibly from several threads.</param>
    /// <param name="cancellation">Stops the work. The batches that are not finished stay pending.</param>
    /// <exception cref="InputException">The folder holds other work, or cannot be written to.</exception>
    public ScanFolder Run(string folder, Shard? shard = null, IProgress<SweepProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        var store = SweepFolder.Claim(folder, Manifest.OfScan(model, grid.Batches, grid.Entries));
        int[] own = [.. (shard ?? Shard.Whole).Rows(grid.Batches)], pending = [.. own.Where(batch => store.Read(batch) is null)];
        var (done, points) = (own.Length - pending.Length, 0);
        progress?.Report(new(done, own.Length, 0));
        try
        {
            Parallel.ForEach(
                Partitioner.Create(pending.AsEnumerable(), EnumerablePartitionerOptions.NoBuffering),
                new() { MaxDegreeOfParallelism = Threads ?? Environment.ProcessorCount },
                batch =>
                {
                    ScanPoint[] results = [.. grid.Batch(batch).Select(index => Compute(index, cancellation))];
                    store.Write(batch, string.Concat(results.Select(ScanTable.Store)));
                    progress?.Report(new(Interlocked.Increment(ref done), own.Length, Interlocked.Add(ref points, results.Length)));
                });
        }
        catch (AggregateException several)
        {
            if (several.InnerExceptions.FirstOrDefault(problem => problem is not OperationCanceledException) is { } fault)
                ExceptionDispatchInfo.Throw(fault);
        }

        return new(store);
    }

    private ScanPoint Compute(int index, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var point = new ScanPoint(grid.ValuesAt(index));
        try
        {
            var settled = Settlement.Of(ParameterSets.Apply(model, grid.Axes.Select(axis => axis.Name), point.Values), cancellation);
            int[] places = [.. grid.Variables.Select(name => settled.Model.Variables.IndexOf(name))];
            return point with
            {
                Kind = settled.Kind,
                Period = settled.Period,
                Lyapunov = settled.Lyapunov,
                SpikesPerBurst = settled.Rhythm?.SpikesPerBurst,
                Spikes = settled.Rhythm?.Spikes,
                SmallOscillations = settled.Rhythm?.SmallOscillations,
                DutyCycle = settled.Rhythm?.DutyCycle,
                Minimum = [.. places.Select(i => i < 0 ? double.NaN : settled.Minimum[i])],
                Maximum = [.. places.Select(i => i < 0 ? double.NaN : settled.Maximum[i])],
            };
        }
        catch (Exception problem) when (problem is not (OutOfMemoryException or OperationCanceledException))
        {
            // A fault at one point must not cost the others.
            return point with { Fault = problem is InputException ? problem.Message : SweepRunner.InternalError(problem) };
        }
    }
}
