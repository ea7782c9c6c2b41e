using Continuation.Numerics;

namespace Continuation.Exploration;

/// <summary>
/// Computes pure functions ahead of time on other threads. The caller asks for results in its own order and drops what it
/// turns out not to need, and is charged only for what it takes, so its outcome is the same for any number of threads.
/// It computes what no other thread has begun itself, so it never waits behind a guess that was wrong.
/// With one thread nothing runs ahead.
/// </summary>
internal sealed class Speculation<TKey, TResult>(int threads, Func<TKey, CancellationToken, TResult> compute) : IDisposable
    where TKey : notnull
{
    private readonly Dictionary<TKey, Job> wanted = [];
    private readonly List<Job> waiting = [], begun = [];
    private readonly Lock gate = new();

    // The caller has one of the threads, except while it waits.
    private int freeThreads = threads - 1;
    private bool isDisposed;

    /// <summary>Says that a result will probably be asked for, unless the token is cancelled first.</summary>
    public void Offer(TKey key, CancellationToken cancellation)
    {
        if (threads == 1 || cancellation.IsCancellationRequested)
            return;
        lock (gate)
        {
            JobFor(key, cancellation);
            Release(0);
        }
    }

    public TResult Take(TKey key, CancellationToken cancellation)
    {
        if (threads == 1)
            return compute(key, cancellation);
        Job job;
        bool isOwn;
        lock (gate)
        {
            job = JobFor(key, cancellation);
            isOwn = waiting.Remove(job);
            if (isOwn)
                begun.Add(job);
        }
        if (isOwn)
            job.Task.RunSynchronously();
        else if (!job.Task.IsCompleted)
            WaitFor(job);
        var (result, cost) = job.Task.GetAwaiter().GetResult();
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
        Job[] all;
        lock (gate)
        {
            isDisposed = true;
            all = [.. begun, .. waiting];
            Array.ForEach(all, job => job.Stop.Cancel());
        }
        begun.ForEach(job => job.Task.GetAwaiter().GetResult());
        Array.ForEach(all, job => job.Stop.Dispose());
    }

    private Job JobFor(TKey key, CancellationToken cancellation)
    {
        // What was offered along with a computation that has been dropped is stopped, and of no use.
        if (wanted.TryGetValue(key, out Job? job) && (cancellation.IsCancellationRequested || !job.Stop.IsCancellationRequested))
            return job;
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        waiting.Add(job = wanted[key] = new(new(() => Compute(key, stop.Token)), stop));
        return job;
    }

    private void WaitFor(Job job)
    {
        Release(1);
        Task.WaitAny(job.Task);
        Release(-1);
    }

    /// <summary>Frees so many threads, and gives all that are free to the oldest offers.</summary>
    private void Release(int count)
    {
        lock (gate)
        {
            freeThreads += count;
            while (freeThreads > 0 && !isDisposed && waiting.Find(job => !job.Stop.IsCancellationRequested) is { } next)
            {
                freeThreads--;
                waiting.Remove(next);
                begun.Add(next);
                next.Task.ContinueWith(_ => Release(1), TaskScheduler.Default);
                next.Task.Start(TaskScheduler.Default);
            }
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
