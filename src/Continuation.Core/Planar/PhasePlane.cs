using System.Collections.Immutable;
using Continuation.Planar;
using Continuation.Simulation;

namespace Continuation;

/// <summary>The phase portrait of a model with two variables. X is the first and Y the second.</summary>
public sealed class PhasePlane
{
    private PhasePlane(Portrait portrait)
    {
        (Model, Window) = (portrait.Model, portrait.Window);
        Equilibria = [.. portrait.Equilibria];
        Cycles = [.. portrait.Cycles.Select(cycle => cycle.Solution)];
        Curves =
        [
            .. portrait.Nullclines[0].Select(path => Curve(PhaseCurveKind.XNullcline, path)),
            .. portrait.Nullclines[1].Select(path => Curve(PhaseCurveKind.YNullcline, path)),
            .. portrait.Separatrices.Select(side => Curve(side.Stable ? PhaseCurveKind.StableManifold : PhaseCurveKind.UnstableManifold, side.Path)),
            .. portrait.Trajectories.Select(path => Curve(PhaseCurveKind.Trajectory, path)),
        ];
        Runs = [.. portrait.Runs];
        Warnings = [.. portrait.Warnings];
    }

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>The window's extent in X.</summary>
    public (double Low, double High) XRange => (Window.X.Low, Window.X.High);

    /// <summary>The window's extent in Y.</summary>
    public (double Low, double High) YRange => (Window.Y.Low, Window.Y.High);

    /// <summary>The equilibria, by rising X.</summary>
    public ImmutableArray<Equilibrium> Equilibria { get; }

    /// <summary>The isolated cycles, each with its orbit: the stable ones, then the unstable.</summary>
    public ImmutableArray<BranchPoint> Cycles { get; }

    /// <summary>The nullclines, the saddles' manifolds and the trajectories.</summary>
    public ImmutableArray<PhaseCurve> Curves { get; }

    /// <summary>The trajectories in time, if they were given a duration.</summary>
    public ImmutableArray<Trajectory> Runs { get; }

    /// <summary>What is doubtful or left out, if anything.</summary>
    public ImmutableArray<string> Warnings { get; }

    internal Window Window { get; }

    /// <summary>Computes the portrait. To see two variables of a larger model, <see cref="Model.Freeze"/> the others.</summary>
    /// <exception cref="InputException">The model has not two variables or depends on time, or an option is empty or not finite.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static PhasePlane Compute(Model model, PhasePlaneOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        model = FrozenTime.Apply(model);
        model.RequireContinuousTime("a phase plane", "simulate --out draws its iterates in the plane.");
        model.RequireOrdinary("a phase plane");
        if (model.Variables.Length != 2)
        {
            throw new InputException(model.Variables is [var only]
                ? $"A phase plane needs two variables, and the model has only {only}."
                : $"A phase plane needs two variables, and the model has {model.Variables.Length}. Freeze the others.");
        }

        options ??= new();
        Point[] starts = options.Starts.Count == 0 ? [new(model.InitialValues[0], model.InitialValues[1])] : [.. options.Starts.Select(Start)];
        Bounds?[] sides = [Side(model.Variables[0], options.XRange), Side(model.Variables[1], options.YRange)];
        return new(Portrait.Compute(model, sides, starts, options.Duration, cancellation));
    }

    private static PhaseCurve Curve(PhaseCurveKind kind, Point[] path) => new(kind, [.. path.Select(point => (point.X, point.Y))]);

    private static Point Start((double X, double Y) start) => double.IsFinite(start.X) && double.IsFinite(start.Y)
        ? new(start.X, start.Y)
        : throw new InputException("The start of a trajectory must be two finite numbers.");

    private static Bounds? Side(string variable, (double Low, double High)? ends)
    {
        if (ends is not var (low, high))
            return null;
        var range = new ParameterRange(variable, low, high);
        return new(range.Low, range.High);
    }
}
