namespace Continuation.Tests.Responses;

/// <summary>On the sheared circle x = cos ψ and y = sin ψ, with ψ = 2t, and Z = (-sin ψ - 0.7 cos ψ, cos ψ - 0.7 sin ψ) / 2.</summary>
public class InteractionTests
{
    private static readonly PhaseResponse Circle = PhaseResponse.Compute(Model.Parse(PhaseResponseTests.Sheared));

    [Theory]
    [InlineData("x'-x", "y'-y")]
    [InlineData("X_pre*q_pre-x", "om/2*(y_pre-y)")]
    public void DiffusionSynchronises(string x, string y)
    {
        Interaction interaction = Couple(("x", x), ("y", y));
        AssertFunction(interaction, angle => (Math.Sin(angle) + (0.7 * (1 - Math.Cos(angle)))) / 2);
        Assert.Equal([(0, true), (0.5, false)], interaction.LockedStates.Select(state => (state.Phase, state.Stable)));
        Assert.Equal(-2, interaction.LockedStates[0].Slope, 1e-5);
    }

    [Fact]
    public void AStepInTheCouplingIsIntegratedExactly() =>
        AssertFunction(Couple(("x", "heav(x')")), angle => (Math.Sin(angle) - (0.7 * Math.Cos(angle))) / Math.Tau);

    [Fact]
    public void ASecondHarmonicLocksBetweenSynchronyAndAntiphase()
    {
        // With s and d the sine and cosine of the difference in angle, H = -s (d - 1/2) / 2.
        const string Push = "(x*y'-y*x')*(x*x'+y*y'-0.5)";
        Interaction interaction = Couple(("x", $"y*{Push}"), ("y", $"-x*{Push}"));
        Assert.Equal([0, 1.0 / 6, 0.5, 5.0 / 6], interaction.LockedStates.Select(state => state.Phase), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal([false, true, false, true], interaction.LockedStates.Select(state => state.Stable));
    }

    [Fact]
    public void AnEvenInteractionPrefersNoLead() => Assert.Empty(Couple(("x", "y'+0.7*x'")).LockedStates);

    [Theory]
    [InlineData("x", "-x", "does not read the other cell")]
    [InlineData("u", "x'", "no variable 'u'")]
    [InlineData("x", "u'-x", "Unknown name 'u'")]
    [InlineData("x", "x'*sin(t)", "time")]
    [InlineData("x", "ln(x')", "not finite")]
    public void ABadCouplingIsRefused(string target, string formula, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => Couple((target, formula))).Message);

    [Fact]
    public void AFrozenVariableDoesNotShiftTheOtherCells()
    {
        var frozen = PhaseResponse.Compute(Model.Parse("k'=1-k\ninit k=2\n" + PhaseResponseTests.Sheared).Freeze("k"));
        AssertFunction(frozen.Couple(new Dictionary<string, string> { ["x"] = "k*x'" }), angle => (Math.Sin(angle) - (0.7 * Math.Cos(angle))) / 2);
    }

    private static Interaction Couple(params (string Target, string Formula)[] terms) => Circle.Couple(terms.ToDictionary());

    private static void AssertFunction(Interaction interaction, Func<double, double> exact) =>
        Assert.All(interaction.Leads.Zip(interaction.Function), point => Assert.Equal(exact(2 * point.First), point.Second, 1e-6));
}
