using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>Drives the tracer along one branch and collects it. Subclasses say what a crossing means and where their kind of branch ends.</summary>
internal abstract class BranchFollower(Problem problem, DefiningSystem system, BranchKind kind)
{
    // Many times what the longest branches tried need; it only stops a runaway.
    private const int MostSteps = 4000;

    // A branch that sticks this near the edge of the range has reached it: models are often singular just there.
    private const double EdgeNearness = 1e-5;

    // So many steps in a row with a neutral mode are no coincidence.
    private const int NeutralStretch = 12;

    // How far ahead of a branch's last point to look for the reason why it sticks.
    private const double LookAhead = 1e-6;

    private readonly HashSet<string> warned = [];

    public Trace Trace { get; } = new(kind);

    protected Problem Problem => problem;

    protected Corrector Corrector { get; } = new(system);

    /// <summary>Whether one way has already ended, so that the branch is no loop.</summary>
    protected bool Returning { get; private set; }

    /// <summary>What is being followed, for progress reports.</summary>
    protected abstract string Activity { get; }

    /// <summary>Follows the branch both ways from a station, and leaves it running from low to high parameter.</summary>
    protected void FollowBothWays(Station start, BranchPoint startPoint, double firstStep)
    {
        Trace.Add(startPoint);
        Trace.End = Follow(start, firstStep);
        Trace.Reverse();
        Returning = true;
        Trace.End = Trace.Start is { Reason: EndReason.Closed, Message: null } ? Trace.Start : Follow(start.Reversed(), firstStep);
        if (Trace.Stops[0].Point.Parameters[0] > Trace.Stops[^1].Point.Parameters[0])
            Trace.Reverse();
    }

    /// <summary>A start that happens to be a bifurcation would hide it. Returns a station nearby without a neutral mode, if there is one.</summary>
    protected Station StepOffNeutral(Station start, double firstStep)
    {
        const int Attempts = 3;
        var tracer = new Tracer(Corrector, new(Corrector, (_, length) => length), problem.Ranges, start, firstStep);
        for (int k = 0; k < Attempts && tracer.Current.Reading.HasNeutralMode; k++)
        {
            if (tracer.Advance(double.PositiveInfinity, problem.Cancellation) is not { AtBoundary: false })
                return start;
        }
        return tracer.Current.Reading.HasNeutralMode ? start : tracer.Current;
    }

    /// <summary>Follows the branch one way from a station that has been recorded.</summary>
    protected Ending Follow(Station start, double firstStep)
    {
        Begin(start);
        var tracer = new Tracer(Corrector, new(Corrector, Resolution), problem.Ranges, start, firstStep);
        Station? lastClear = start.Reading.HasNeutralMode ? null : start;
        for (int steps = 0, neutralSteps = 0; steps < MostSteps; steps++)
        {
            if (tracer.Advance(LongestStep(tracer.Current), problem.Cancellation) is not { } step)
            {
                if (problem.Cancellation.IsCancellationRequested)
                    return Ending.Interrupted;
                if (Rescue(tracer))
                    continue;
                return Stuck(tracer.Current);
            }

            if (Retakes(step, tracer))
                continue;
            if (!step.To.Reading.HasNeutralMode)
            {
                if (!step.Scanned && lastClear is not null && lastClear.Reading.Unstable != step.To.Reading.Unstable)
                    Warn("unlocated", $"Stability changes between {problem.Where(lastClear.U)} and {problem.Where(step.To.U)}, too gently or too stiffly for the point to be located.");
                lastClear = step.To;
            }
            neutralSteps = step.Scanned || IsRemote(step.To) ? 0 : neutralSteps + 1;
            if (neutralSteps == NeutralStretch)
                Warn("neutral", $"Near {problem.Where(step.To.U)} a mode cannot be told from neutral at working accuracy, so stability is undecided and no bifurcations are sought there.");
            problem.OnPoint?.Invoke(Activity);
            if ((Record(Waypoints.Insert(step, problem.Waypoints, Corrector)) ?? (step.AtBoundary ? Ending.Range : Adapt(tracer))) is { } ending)
                return ending;
        }
        return new(EndReason.Limit, $"The budget of {MostSteps} steps was spent at {problem.Where(tracer.Current.U)}. Narrow the range to the part of interest.");
    }

    /// <summary>Prepares the system, and the follower's own memory, to leave from this station.</summary>
    protected abstract void Begin(Station start);

    protected abstract double LongestStep(Station from);

    /// <summary>How closely to bracket a crossing that was met in a step of the given length.</summary>
    protected abstract double Resolution(Crossing crossing, double stepLength);

    /// <summary>Adds a step's crossings and its last station to the trace. Returns an ending if the branch stops here.</summary>
    protected abstract Ending? Record(Step step);

    /// <summary>Adjusts scales or mesh for the next step. Returns an ending if a budget forbids that.</summary>
    protected abstract Ending? Adapt(Tracer tracer);

    /// <summary>A last attempt to make the branch passable when no step succeeds.</summary>
    protected abstract bool Rescue(Tracer tracer);

    /// <summary>Whether a step was too inaccurate to keep, and has been taken back to be done better.</summary>
    protected virtual bool Retakes(Step step, Tracer tracer) => false;

    /// <summary>Whether a station lies so far out that nothing about it deserves a warning.</summary>
    protected virtual bool IsRemote(Station station) => false;

    /// <summary>Adds a warning, unless there is one on the same topic.</summary>
    protected void Warn(string topic, string message)
    {
        if (warned.Add(topic))
            Trace.Warnings.Add(message);
    }

    /// <summary>Why no step can be taken from here.</summary>
    protected virtual Ending Stuck(Station last)
    {
        string where = problem.Where(last.U);
        bool atEdge = problem.Ranges.Select((range, k) => (range, value: last.U[last.U.Length - problem.Ranges.Length + k]))
            .Any(p => Math.Min(p.value - p.range.Low, p.range.High - p.value) < EdgeNearness * p.range.Width);
        if (atEdge)
            return Ending.Range;
        if (!system.Linearize(Vectors.Along(last.U, LookAhead, last.Tangent)))
            return new(EndReason.Limit, $"The model is not defined beyond {where}: look for a root, logarithm or division whose argument reaches zero.");
        if (last.Reading.HasNeutralMode)
            return new(EndReason.Limit, $"At {where} a mode is neutral: the solutions are not isolated, as with uncoupled parts or a continuous symmetry. Couple the parts, or study one alone.");
        if (!problem.Model.IsSmooth)
            return new(EndReason.Limit, $"The branch stops at {where}, most likely at a switch of this non-smooth model. Replace the switch by a steep sigmoid to go on.");
        return new(EndReason.Failed, $"No convergence beyond {where}. Try a narrow range around that value, and --init near the last point.");
    }
}
