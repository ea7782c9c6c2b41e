using Continuation.Numerics;

namespace Continuation.Exploration;

/// <summary>
/// Computes pure functions ahead of time on other threads. The caller asks for results in its own order and drops what it
/// turns out not to need, and is charged only for what it takes, so its outcome is the same for any number of threads.
/// With one thread nothing runs ahead.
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

    public TResult Take(TKey key, CancellationToken cancellation)
    {
        if (threads == 1)
            return compute(key, cancellation);
        var (result, cost) = Start(key, cancellation).Task.GetAwaiter().GetResult();
        WorkMeter.Charge(cost);
        return result;
    }

    /// <summary>
    /// Forgets a computation. Unless told otherwise it stops that, and those that it offered with its own token.
    /// </summary>
    public void Drop(TKey key, bool withOffers = true)
    {
        lock (gate)
        {
            if (wanted.Remove(key, out Job? job) && withOffers)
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
            job = new(Task.Factory.StartNew(() => Compute(key, stop.Token), CancellationToken.None, TaskCreationOptions.None, scheduler), stop);
            started.Add(wanted[key] = job);
            return job;
        }
    }

    private (TResult, long) Compute(TKey key, CancellationToken cancellation)
    {
        TResult result = default!;
        long cost = WorkMeter.Apart(() => result = compute(key, cancellation));
        return (result, cost);
    }

    private sealed record Job(Task<(TResult Result, long Cost)> Task, CancellationTokenSource Stop);
}
