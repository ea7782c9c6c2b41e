using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Ends a branch that has huge negative values of a variable that the equations keep positive. Its terms cancel ever more there.</summary>
internal sealed class FarOutside(Problem problem, PhysicalDomain domain) : EndRule
{
    public static readonly Cause Left = new(
        DiagnosticCode.BudgetSpent, Impact.None, "Left at {place}, where {detail} and the variables are over ten thousand times their usual size.");

    public static readonly Cause Stuck = new(
        DiagnosticCode.BudgetSpent, Impact.None, "Left at {place}, where {detail} and Newton's method no longer converges.");

    private const double Huge = 1e4;

    public override Ending? Check(Step step)
    {
        double size = Vectors.ScaledSize(step.To.U, problem.Scales);
        bool runsOff = size > Huge && size > Vectors.ScaledSize(step.From.U, problem.Scales);
        return runsOff && domain.ViolationAt(EquilibriumSpectrum.Describe(step.To)) is { } violation ? Left.End(violation.Clause) : null;
    }

    public override Ending? Explain(ContinuationPoint last) =>
        domain.ViolationAt(EquilibriumSpectrum.Describe(last)) is { } violation ? Stuck.End(violation.Clause) : null;
}
