using Continuation.Cli;

namespace Continuation.Tests.Cli;

public class AllOrNothingTests
{
    [Fact]
    public void WorkThatNeverLooksAtTheTokenIsLeftBehind()
    {
        using var stop = new CancellationTokenSource();
        var release = new TaskCompletionSource<int>();
        int IgnoreToken()
        {
            stop.Cancel();
            return release.Task.Result;
        }

        Assert.ThrowsAny<OperationCanceledException>(() => AllOrNothing.Run(IgnoreToken, stop.Token));
        release.SetResult(0);
    }

    [Fact]
    public void ARefusalComesThroughAsItIs()
    {
        using var stop = new CancellationTokenSource();
        Assert.Throws<InputException>(() => AllOrNothing.Run<int>(() => throw new InputException("No."), stop.Token));
    }
}
