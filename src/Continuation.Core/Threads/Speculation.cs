using Continuation.Numerics;

namespace Continuation.Threads;

/// <summary>
/// Computes pure functions ahead of time on other threads. The caller asks for results in its own order and drops what it
/// turns out not to need, and is charged only for what it takes, so its outcome is the same for any number of threads.
/// It computes what no other thread has begun itself, so it never waits behind a guess that was wrong.
/// With one thread nothing runs ahead.
/// </summary>
internal sealed class Speculation<TKey, TResult>(WorkerPool workers, Func<TKey, CancellationToken, TResult> compute) : IDisposable
    where TKey : notnull
{
    private readonly Dictionary<TKey, Job> wanted = [];
    private readonly List<Job> unfinished = [];
    private readonly Lock gate = new();
    private bool isDisposed;

    /// <summary>Whether its results are all but sure to be needed, and so come before other guesses.</summary>
    public bool IsUrgent { get; init; }

    /// <summary>Says that a result will probably be asked for, unless the token is cancelled first.</summary>
    public void Offer(TKey key, CancellationToken cancellation)
    {
        if (workers.Size == 1 || cancellation.IsCancellationRequested)
            return;
        lock (gate)
        {
            if (isDisposed || Wanted(key) is not null)
                return;
            Job job = Add(key, cancellation);
            workers.Enqueue(job.Task, IsUrgent, job.Stop.Token);
        }
    }

    public TResult Take(TKey key, CancellationToken cancellation)
    {
        if (workers.Size == 1)
            return compute(key, cancellation);
        Job job;
        lock (gate)
            job = Wanted(key, cancellation.IsCancellationRequested) ?? Add(key, cancellation);
        if (workers.Withdraw(job.Task))
            job.Task.RunSynchronously();
        else
            workers.WaitFor(job.Task);
        var (result, cost) = job.Task.GetAwaiter().GetResult();
        WorkMeter.Charge(cost);
        return result;
    }

    /// <summary>The result and its cost, which is not charged, if another thread has begun it. It is forgotten either way.</summary>
    public (TResult Result, long Cost)? TakeIfBegun(TKey key)
    {
        Job? job;
        lock (gate)
        {
            job = Wanted(key);
            wanted.Remove(key);
        }
        if (job is null || workers.Withdraw(job.Task))
            return null;
        workers.WaitFor(job.Task);
        return job.Task.GetAwaiter().GetResult();
    }

    /// <summary>Forgets a computation. With its offers, it is also cancelled, and so is all that it offered with its own token.</summary>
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
        lock (gate)
        {
            isDisposed = true;
            unfinished.RemoveAll(job => job.Task.IsCompletedSuccessfully);
            unfinished.ForEach(job => job.Stop.Cancel());
        }
        foreach (Job job in unfinished.Where(job => !workers.Withdraw(job.Task)))
            job.Task.GetAwaiter().GetResult();
    }

    /// <summary>A job is cancelled when the one that offered it is dropped. Its result is then incomplete, and serves only a cancelled caller.</summary>
    private Job? Wanted(TKey key, bool mayBeStopped = false) =>
        wanted.GetValueOrDefault(key) is { } job && (mayBeStopped || !job.Stop.IsCancellationRequested) ? job : null;

    private Job Add(TKey key, CancellationToken cancellation)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        unfinished.RemoveAll(job => job.Task.IsCompletedSuccessfully);
        var job = new Job(new(() => Compute(key, stop.Token)), stop);
        unfinished.Add(job);
        return wanted[key] = job;
    }

    private (TResult, long) Compute(TKey key, CancellationToken cancellation)
    {
        TResult result = default!;
        long cost = WorkMeter.Uncharged(() => result = compute(key, cancellation));
        return (result, cost);
    }

    private sealed record Job(Task<(TResult Result, long Cost)> Task, CancellationTokenSource Stop);
}
