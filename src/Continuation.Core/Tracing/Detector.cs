namespace Continuation.Tracing;

/// <summary>What a detector finds in a bracket: a bifurcation, a note, a corner to draw, or a change between node and focus.</summary>
internal interface IFinding;

internal sealed record Corner(BranchPoint Point) : IFinding;

internal sealed record FocusChange(FocusTransition Transition) : IFinding;

/// <summary>Finds one kind of special point: says which brackets may hold one and how short they must be, and checks its defining conditions.</summary>
internal abstract class Detector
{
    /// <summary>Whether its test function changes sign across a bracket.</summary>
    public abstract bool Watches(Bracket bracket);

    /// <summary>How short the bracket must be, if it was met in a step of the given length. The first detector that watches it decides.</summary>
    public abstract double Resolution(Bracket bracket, double stepLength);

    /// <summary>Whether the change of sign comes from a jump to another branch, so that the step must be shortened.</summary>
    public virtual bool Refutes(Bracket bracket) => false;

    /// <summary>The brackets of a test that is not in the spectrum, in a step that has been accepted. They have this detector as their owner.</summary>
    public virtual IEnumerable<Bracket> Search(Step step) => [];

    /// <summary>Locates the point, and returns it only if its defining conditions hold there.</summary>
    public abstract IEnumerable<IFinding> Confirm(Bracket bracket, Step step);
}
