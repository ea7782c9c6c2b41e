namespace Continuation.Diagrams;

/// <summary>
/// Computes pure functions ahead of time on other threads. The caller asks for results in its own order and drops what it
/// turns out not to need, so its outcome is the same for any number of threads. With one thread nothing runs ahead.
/// </summary>
internal sealed class Speculation<TKey, TResult>(int threads, Func<TKey, CancellationToken, TResult> compute) : IDisposable
    where TKey : notnull
{
    private readonly Dictionary<TKey, Job> wanted = [];
    private readonly List<Job> started = [];
    private readonly Lock gate = new();
    private TaskScheduler? scheduler;

    /// <summary>Says that a result will probably be asked for, unless the token is cancelled first.</summary>
    public void Offer(TKey key, CancellationToken cancellation)
    {
        if (threads > 1 && !cancellation.IsCancellationRequested)
            Start(key, cancellation);
    }

    public TResult Take(TKey key, CancellationToken cancellation) =>
        threads > 1 ? Start(key, cancellation).Task.GetAwaiter().GetResult() : compute(key, cancellation);

    /// <summary>Stops a computation, and those that it offered with its own token.</summary>
    public void Drop(TKey key)
    {
        lock (gate)
        {
            if (wanted.Remove(key, out Job? job))
                job.Stop.Cancel();
        }
    }

    /// <summary>Stops everything, and waits until it has stopped.</summary>
    public void Dispose()
    {
        for (int next = 0; StopAllAndGet(next) is { } job; next++)
            job.Task.GetAwaiter().GetResult();
        started.ForEach(job => job.Stop.Dispose());
    }

    private Job? StopAllAndGet(int index)
    {
        lock (gate)
        {
            started.ForEach(job => job.Stop.Cancel());
            return index < started.Count ? started[index] : null;
        }
    }

    private Job Start(TKey key, CancellationToken cancellation)
    {
        lock (gate)
        {
            if (wanted.TryGetValue(key, out Job? job))
                return job;
            scheduler ??= new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler;
            var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            started.Add(wanted[key] = job = new(Task.Factory.StartNew(() =>
                compute(key, stop.Token), CancellationToken.None, TaskCreationOptions.None, scheduler), stop));
            return job;
        }
    }

    private sealed record Job(Task<TResult> Task, CancellationTokenSource Stop);
}
