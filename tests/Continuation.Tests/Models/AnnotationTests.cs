using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

/// <summary>The annotations that converted models use, written by hand.</summary>
public class AnnotationTests
{
    [Theory]
    [InlineData("#: names y=cell.y", "expected one of the model's names")]
    [InlineData("#: names x=a", "gives 'a' two meanings")]
    [InlineData("#: initial x=x+1", "a formula in the parameters")]
    [InlineData("#: initial x=2*a", "start at 6; XPPAUT would start it at 1")]
    [InlineData("#: events apart", "is ignored")]
    public void AFaultyOneIsOnlyAWarning(string annotation, string warning) =>
        Assert.Contains(warning, Assert.Single(Lines($"par a=3 | x'=-x | init x=1 | {annotation}").Warnings));

    [Fact]
    public void FreezingAQuantityLeavesItsTwinAlone()
    {
        Model model = Lines("par a=3 | p=a*x | q=a*x | x'=2*p-q | init x=1").Freeze("p").WithParameter("p", 10).WithInitial("x", 2);
        Assert.Equal([14], AtStart(model));
    }
}
