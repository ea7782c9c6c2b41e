namespace Continuation.Threads;

/// <summary>
/// The threads of one search, which all its <see cref="Speculation{TKey, TResult}"/>s share. The caller has one of them,
/// except while it waits.
/// </summary>
internal sealed class WorkerPool(int threads)
{
    private readonly List<(Task Task, CancellationToken Stop)> waiting = [];
    private readonly Lock gate = new();
    private int freeThreads = threads - 1;

    public int Size => threads;

    public static WorkerPool For(DiagramOptions options) => new(options.ThreadCount);

    /// <summary>Has a task begun when a thread is free, unless it has been stopped by then. Urgent ones go first.</summary>
    public void Enqueue(Task task, bool isUrgent, CancellationToken stop)
    {
        lock (gate)
        {
            waiting.Insert(isUrgent ? 0 : waiting.Count, (task, stop));
            Release(0);
        }
    }

    /// <summary>Takes a task back. False if it has been begun.</summary>
    public bool Withdraw(Task task)
    {
        lock (gate)
        {
            waiting.RemoveAll(other => other.Task == task);
            return task.Status == TaskStatus.Created;
        }
    }

    /// <summary>Lends the caller's thread to other work meanwhile.</summary>
    public void WaitFor(Task task)
    {
        if (task.IsCompleted)
            return;
        Release(1);
        Task.WaitAny(task);
        Release(-1);
    }

    /// <summary>Frees so many threads, and gives all that are free to the first tasks.</summary>
    private void Release(int count)
    {
        lock (gate)
        {
            freeThreads += count;
            waiting.RemoveAll(next => next.Stop.IsCancellationRequested);
            for (; freeThreads > 0 && waiting is [var (next, _), ..]; freeThreads--)
            {
                waiting.RemoveAt(0);
                next.ContinueWith(_ => Release(1), TaskScheduler.Default);
                next.Start(TaskScheduler.Default);
            }
        }
    }
}
