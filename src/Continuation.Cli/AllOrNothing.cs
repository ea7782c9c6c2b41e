namespace Continuation.Cli;

/// <summary>
/// Runs work of which no part is worth keeping, and stops waiting for it when it is cancelled. Some steps cannot look at a
/// token, such as Math.NET's eigenvectors or the reading of a large file. Their thread is left behind, and ends with the
/// process.
/// </summary>
internal static class AllOrNothing
{
    // As much as the main thread has on Linux. Other threads have far less on some systems.
    private const int StackBytes = 8 << 20;

    /// <exception cref="OperationCanceledException">The token was cancelled before the work was done.</exception>
    public static void Run(Action work, CancellationToken cancellation) => Run(() =>
    {
        work();
        return true;
    }, cancellation);

    /// <exception cref="OperationCanceledException">The token was cancelled before the work was done.</exception>
    public static T Run<T>(Func<T> work, CancellationToken cancellation)
    {
        if (!cancellation.CanBeCanceled)
            return work();
        cancellation.ThrowIfCancellationRequested();
        var outcome = new TaskCompletionSource<T>();
        new Thread(Work, StackBytes) { IsBackground = true }.Start();
        using (cancellation.Register(() => outcome.TrySetCanceled(cancellation)))
            return outcome.Task.GetAwaiter().GetResult();

        void Work()
        {
            try
            {
                outcome.TrySetResult(work());
            }
            catch (Exception problem)
            {
                outcome.TrySetException(problem);
            }
        }
    }
}
