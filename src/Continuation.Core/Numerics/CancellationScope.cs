namespace Continuation.Numerics;

/// <summary>
/// Lets the kernels of a large model, one call of which can take seconds, see that the work is cancelled. They then fail as they would on a matrix
/// that is not finite. The token follows the computation to other threads, so that it need not be handed down through every numerical routine.
/// </summary>
internal readonly struct CancellationScope : IDisposable
{
    // Dense kernels up to this size are over in milliseconds.
    private const int LargestUninterrupted = 100;

    private static readonly AsyncLocal<Scope?> Current = new();

    private readonly Scope? outer;

    /// <summary>Observes a token until it is disposed.</summary>
    public CancellationScope(CancellationToken token)
        : this(new Scope(false, token))
    {
    }

    private CancellationScope(Scope scope) => (outer, Current.Value) = (Current.Value, scope);

    public static bool IsCancelled => Current.Value?.Token.IsCancellationRequested == true;

    /// <summary>Marks work that leaves nothing worth keeping, such as reading a model. Within it, <see cref="ThrowIfCancelled"/> throws.</summary>
    public static CancellationScope Preparing() => new(new Scope(true, Current.Value?.Token ?? default));

    /// <summary>Whether a dense kernel of some size should stop.</summary>
    public static bool Stops(int size) => size > LargestUninterrupted && IsCancelled;

    /// <summary>For work that has no way to fail.</summary>
    public static void ThrowIfCancelled()
    {
        if (Current.Value is { IsPreparing: true } scope)
            scope.Token.ThrowIfCancellationRequested();
    }

    public void Dispose() => Current.Value = outer;

    private sealed record Scope(bool IsPreparing, CancellationToken Token);
}
