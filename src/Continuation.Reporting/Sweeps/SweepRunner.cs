using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Continuation.Reporting.Sweeps;

/// <summary>Computes the rows of a shard that are not finished yet, one on each thread. A row is saved and forgotten as soon as it is done.</summary>
internal sealed class SweepRunner(Sweep sweep, SweepFolder folder, Shard shard, IProgress<SweepProgress>? progress)
{
    /// <summary>What the results say of a fault of the engine.</summary>
    public static string InternalError(Exception problem) => $"internal error ({problem.GetType().Name}): {problem.Message}";

    public void Run(CancellationToken cancellation)
    {
        IEnumerable<int> rows = shard.Rows(folder.Manifest.Rows);
        int total = rows.Count(), points = 0;
        int done = rows.TakeWhile(_ => !cancellation.IsCancellationRequested).Count(row => folder.Read(row) is not null);
        if (cancellation.IsCancellationRequested)
            return;
        progress?.Report(new(done, total, 0));
        if (done == total)
            return;

        // Threads go to the branches of one diagram only when there are too few rows to occupy them.
        int threads = sweep.Options.ThreadCount;
        DiagramOptions options = sweep.Options with { Threads = Math.Max(1, threads / (total - done)) };
        var pending =
            sweep.Sets.Rows.TakeWhile(_ => !cancellation.IsCancellationRequested).Where(set => shard.Holds(set.Number) && folder.Read(set.Number) is null);
        try
        {
            Parallel.ForEach(Partitioner.Create(pending, EnumerablePartitionerOptions.NoBuffering), new() { MaxDegreeOfParallelism = threads }, set =>
            {
                (IEnumerable<ResultLine> lines, Diagram? diagram) = Compute(set, options, cancellation);
                if (diagram is { Interrupted: true })
                    return;
                folder.Write(set.Number, ResultTable.Format(lines), diagram);
                int computed = Interlocked.Add(ref points, diagram?.Branches.Sum(branch => branch.Points.Length) ?? 0);
                progress?.Report(new(Interlocked.Increment(ref done), total, computed));
            });
        }
        catch (AggregateException several)
        {
            ExceptionDispatchInfo.Throw(several.InnerExceptions[0]);
        }
    }

    private (IEnumerable<ResultLine> Lines, Diagram? Diagram) Compute(ParameterSet set, DiagramOptions options, CancellationToken cancellation)
    {
        if (set.Problem is not null)
            return ([new(set, RowStatus.Invalid) { Message = set.Problem }], null);
        try
        {
            Model model = ParameterSets.Apply(sweep.Model, sweep.Sets.Columns, set.Values);
            Diagram diagram = Diagram.Compute(model, sweep.Range, options, cancellation: cancellation);
            return (RowFindings.Of(set, diagram), diagram);
        }
        catch (InputException problem)
        {
            return ([new(set, RowStatus.Invalid) { Message = problem.Message }], null);
        }
        catch (Exception problem) when (problem is not (OutOfMemoryException or OperationCanceledException))
        {
            // A fault of the engine at one row's values must not cost the other rows.
            return ([new(set, RowStatus.Failed) { Message = InternalError(problem) }], null);
        }
    }
}
