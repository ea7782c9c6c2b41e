namespace Continuation.Simulation;

/// <summary>The two ends of one step of an integrator.</summary>
internal sealed class TimeStep(int dimension)
{
    public double Start { get; private set; }

    public double End { get; set; }

    public double Length => End - Start;

    public double[] StartState { get; private set; } = new double[dimension];

    public double[] StartSlope { get; private set; } = new double[dimension];

    public double[] EndState { get; private set; } = new double[dimension];

    public double[] EndSlope { get; private set; } = new double[dimension];

    /// <summary>Makes the end of this step the start of the next.</summary>
    public void MoveOn()
    {
        Start = End;
        (StartState, EndState) = (EndState, StartState);
        (StartSlope, EndSlope) = (EndSlope, StartSlope);
    }

    /// <summary>Leaves a step of no length at the start.</summary>
    public void Collapse()
    {
        End = Start;
        StartState.CopyTo(EndState, 0);
        StartSlope.CopyTo(EndSlope, 0);
    }
}
