using Continuation.Models;
using Continuation.Models.Reading;
using static Continuation.Tests.Models.Probe;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Continuation.Tests.Models;

public class ModelTests
{
    [Fact]
    public void EveryEmbeddedModelIsListedAndDescribed()
    {
        IEnumerable<string> embedded = typeof(Model).Assembly.GetManifestResourceNames().Where(name => name.EndsWith(".ode", StringComparison.Ordinal));
        Assert.Equal(embedded.Select(Path.GetFileNameWithoutExtension).Order(), Model.BuiltInNames.Order());
        Assert.All(Model.BuiltInNames.Select(Model.Load), model =>
        {
            Assert.Empty(model.Warnings);
            Assert.All(new object[] { model.Description, model.Source, model.DefaultRange }, Assert.NotNull);
            Assert.True(model.IsSmooth && model.ConservedQuantity is null);
        });
    }

    [Fact]
    public void AnnotationsAndOptionsGiveUnitsAndRanges()
    {
        Model model = Lines("#: description A leak | #: units t=s, V=mV | #: symbols gl=g_L | #: range GL=0.5:2 | par gL=1, E=0 | v'=gL*(E-v) | @ parmin=-3, parmax=4");
        Assert.Equal(("A leak", "s", "mV", "g_L"), (model.Description, model.TimeUnit, model.UnitOf("v"), model.SymbolOf("gL")));
        Assert.Equal(new ParameterRange("gL", 0.5, 2), model.RangeOf("gl"));
        Assert.Equal(new ParameterRange("E", -3, 4), model.RangeOf("e"));
    }

    [Fact]
    public void ValuesReachDerivedParametersAndLeaveTheOriginalAlone()
    {
        Model model = Lines("par a=1 | !b=a^2 | x'=b+x | set big {a=3, x=1, total=9, dt=1}");
        Assert.Equal([4.5], AtStart(model.WithParameter("A", 2).WithInitial("X", 0.5)));
        Assert.Equal([10], AtStart(model.WithSet("BIG")));
        Assert.Equal((9, null), (model.WithSet("big").TotalTime, model.TotalTime));
        Assert.Equal([1], AtStart(model));
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void AParameterThatBoundsASumCannotChangeSilently()
    {
        Model model = Lines("par n=3 | x'=sum(1,n)of(i')");
        Assert.Equal([6], AtStart(model.WithParameter("n", 3)));
        Assert.Throws<InputException>(() => model.WithParameter("n", 4));
        Assert.Throws<InputException>(() => model.Field(0));
    }

    [Fact]
    public void FreezingGatesGivesTheReducedHodgkinHuxleyModel()
    {
        Model frozen = Model.Load("hodgkin-huxley").WithInitial("h", 0.5961).Freeze("H").Freeze("n").WithParameter("n", 0.3177);
        Assert.Equal<string>(["V", "m"], frozen.Variables);
        Assert.Equal<string>(["h", "n"], frozen.Frozen);
        double[] reduced = Values(Model.Load("hodgkin-huxley-vm").Field(), 17, 0.3);
        Assert.All(Values(frozen.Field(), 17, 0.3), (value, i) => Close(reduced[i], value));
    }

    [Fact]
    public void FreezingTimeMakesAModelAutonomous()
    {
        Model model = Lines("x'=heav(t-1)*t-x");
        Assert.Contains("--freeze t", Assert.Throws<InputException>(model.RequireAutonomous).Message);
        Model frozen = model.Freeze("t").WithParameter("t", 2);
        frozen.RequireAutonomous();
        Assert.Equal([2], AtStart(frozen));
        Assert.Equal((false, true, 1), (model.IsSmooth, frozen.IsSmooth, frozen.Field(0).SwitchCount));
    }

    [Theory]
    [InlineData("a'=-a*b+c | b'=-a*b+c | c'=a*b-c", "a + c")]
    [InlineData("a'=b-a+c-a*b | b'=a-b+c-a*b | c'=a*b-c", "a + b + 2*c")]
    [InlineData("v'=-v+o | c'=o/1e6-exp(v)*c | o'=1e6*(exp(v)*c-o/1e6)", "1E+06*c + o")]
    [InlineData("x'=-x | y'=0", "y")]
    [InlineData("a'=b-a | b'=a-b-1e-9*b", null)]
    [InlineData("a'=b-a+1 | b'=a-b", null)]
    [InlineData("x'=y | y'=-sin(x)", null)]
    [InlineData("x'=1e-20*(1-x) | y'=1e20*(x-y)", null)]
    [InlineData("x'=-x | s'=heav(x-1000)", null)]
    [InlineData("x'=-x | s'=exp(-(x-1000)^2)", null)]
    public void LinearConservationLawsAreFoundAndNotInvented(string text, string? expected) => Assert.Equal(expected, Lines(text).ConservedQuantity);

    [Fact]
    public void ThePatternHoldsOnlyEntriesThatCanBeNonZero() =>
        Assert.Equal<(int, int)>([(0, 0), (0, 1), (1, 0), (1, 1), (1, 2), (1, 3), (2, 0), (2, 1), (2, 2)], Named("lorenz").Field(0).Pattern);

    [Theory]
    [InlineData("heav(x-1)")]
    [InlineData("abs(1-x)")]
    [InlineData("max(x,1)")]
    [InlineData("if(x<1)then(x)else(2)")]
    [InlineData("flr(x)")]
    [InlineData("mod(2*x,2)")]
    public void ASwitchChangesSignAtItsKink(string formula)
    {
        VectorField field = Lines($"par a=1 | x'={formula}+abs(a)").Field();
        double[] before = new double[1], after = new double[1];
        field.Switches([0.999], before);
        field.Switches([1.001], after);
        Assert.Equal(1, field.SwitchCount);
        Assert.True(before[0] * after[0] < 0);
    }

    // XPPAUT gives the same: y sees the new x, but z the old parameter and w the old fixed quantity.
    [Fact]
    public void AnEventAssignsInOrder()
    {
        Model model = Lines("par a=1 | x'=1 | y'=0 | z'=0 | w'=0 | f=2*x | global -1 {x-0.5} {x=0.1; y=x; a=5; z=a; w=f}");
        ModelEvent jump = Assert.Single(model.Events);
        Assert.Equal(-1, jump.Direction);
        Assert.Equal([0.25, 0.1, 0.1, 5, 1, 1.5], Values(model.Compile([jump.Condition, .. jump.Values]), 0.75, 0, 0, 0));
        Assert.Contains("line 7", Assert.Throws<InputException>(model.RequireAutonomous).Message);
        Assert.Equal(4, model.Freeze("y").Events[0].Targets.Length);
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(1, 11)]
    [InlineData(2, 101)]
    public void AnInputReplacesAParameterEverywhere(double time, double expected)
    {
        Model model = Lines("par I=1 | x'=I | aux x=2*I").WithInput("i", "I+10*pulse(1,2)+100*step(2)");
        VectorField field = model.Field(), outputs = model.OutputField();
        field.Time = outputs.Time = time;
        Assert.Equal((expected, 2 * expected), (Values(field, 0)[0], Values(outputs, 0)[0]));
    }

    [Theory]
    [InlineData("v>a+0.5", 0.5)]
    [InlineData("-v>=2*u", -8)]
    [InlineData("v>1 & twice<4.5 | u<0", 0.5)]
    public void AConditionIsASignedMargin(string condition, double margin)
    {
        Model model = Lines("par a=1 | u'=0 | v'=0 | aux twice=2*v | init u=3").Freeze("u");
        Assert.Equal([margin], Values(model.Compile([model.Condition(condition)]), 2));
        Assert.Contains("inequality", Assert.Throws<InputException>(() => model.Condition("v==1")).Message);
    }

    [Fact]
    public void EvaluationDoesNotAllocateNorAParameterChangeRecompile()
    {
        Model model = Model.Load("hodgkin-huxley");
        VectorField field = model.Field(0);
        double[] x = [10, 0.1, 0.5, 0.3, 1], f = new double[16], jacobian = new double[20];
        Lanes[] points = new Lanes[16], values = new Lanes[16], entries = new Lanes[80];
        long allocated = 0;
        for (int round = 0; round < 2; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            field.SetFree([round]);
            field.Evaluate(x, f);
            field.Linearize(x, f, jacobian);
            field.Taylor(x, x, 3, f);
            field.Evaluate(points, values, 4);
            field.Linearize(points, values, entries, 4);
            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
        Assert.True(field.Pattern == model.WithParameter("gK", 1).Field(0).Pattern, "The compiled pattern is the same object.");
    }

    [Fact]
    public void ResultsDoNotDependOnWhichThreadCompilesFirst()
    {
        static double[] Run(Model model, int parameter)
        {
            double[] jacobian = new double[20];
            model.Field(parameter).Linearize([3, 0.1, 0.5, 0.3], new double[4], jacobian);
            return jacobian;
        }

        Model shared = Model.Load("morris-lecar-sodium");
        double[][] together = [.. Enumerable.Range(0, 38).AsParallel().AsOrdered().Select(i => Run(shared, i % 19))];
        Assert.All(together, (jacobian, i) => Assert.Equal(Run(Model.Load(shared.Name), i % 19), jacobian));
    }
}
