using System.Collections.Immutable;
using Continuation.Diagrams;

namespace Continuation.Studies;

/// <summary>The solution that is to be dissected, and which of its variables are slow.</summary>
internal static class SlowVariables
{
    // The least ratio of speeds that parts slow variables from fast ones.
    private const double LeastSeparation = 2.5;

    // An irregular solution is shown for about so many of the integrator's steps.
    private const int Steps = 6000;

    /// <exception cref="InputException">The model neither rests nor keeps moving within bounds.</exception>
    public static Orbit Solution(Settlement settled, CancellationToken cancellation)
    {
        Model model = settled.Model;
        if (settled.Kind == AttractorKind.Unbounded || settled.Limit.HasFailed)
            throw new InputException($"From its initial values the model {Settling.Describe(settled)}, so there is nothing to dissect.");
        ImmutableArray<double> state = settled.Solution?.State
            ?? new Publisher(settled.Problem, settled.Problem.Formulation!).Publish(new BranchPoint([0], [.. settled.Limit.State], 0)).State;
        if (settled.Kind is AttractorKind.Equilibrium or AttractorKind.Continuum)
            return new([0], [.. state.Select(value => ImmutableArray.Create(value))]);

        Trajectory Run(double duration) => Trajectory.Simulate(model.WithInitials(state), new() { Duration = duration, IsPlain = true }, cancellation);
        Trajectory run = Run(settled.Period ?? 1);
        while (settled.Period is null && run is { Steps: < Steps, Failure: null, Interrupted: false } && double.IsFinite(4 * run.Times[^1]))
            run = Run(2 * (run.Times[^1] - run.Times[0]));
        cancellation.ThrowIfCancellationRequested();

        // A slow passage may amplify the errors of the run until it misses its start. The cycle's own orbit then serves.
        var simulated = new Orbit([.. run.Times.Select(time => time - run.Times[0])], run.Values[..state.Length]);
        return !simulated.Closes() && settled.Solution?.Cycle?.Orbit is { } orbit ? orbit : simulated;
    }

    /// <summary>The one or two that are parted from the rest by the widest gap in speed, and the ratio of speeds across it.</summary>
    /// <exception cref="InputException">There is no such gap.</exception>
    public static (int[] Variables, double? Separation) Choose(Settlement settled, Orbit solution)
    {
        const string Advice = "Name the slow variables with --slow.";
        if (solution.Times.Length == 1)
            throw new InputException($"From its initial values the model {Settling.Describe(settled)}, so its speeds cannot be compared. {Advice}");

        // Speeds come from the vector field, since differences of the samples would count a reset as motion.
        var field = settled.Model.Field();
        double[] fastest = new double[solution.Values.Length], rates = new double[fastest.Length];
        for (int k = 0; k < solution.Times.Length; k++)
        {
            field.Evaluate(solution.StateAt(k), rates);
            fastest = [.. fastest.Zip(rates, (most, rate) => Math.Max(most, Math.Abs(rate)))];
        }

        (int Index, double Speed)[] bySpeed =
        [
            .. fastest.Select((rate, i) => (Index: i, Speed: rate / solution.Swing(i)))
                .Where(variable => double.IsNormal(variable.Speed))
                .OrderBy(variable => variable.Speed),
        ];
        var (count, ratio) = Enumerable.Range(1, Math.Clamp(bySpeed.Length - 1, 0, 2))
            .Select(k => (Count: k, Ratio: bySpeed[k].Speed / bySpeed[k - 1].Speed))
            .DefaultIfEmpty()
            .MaxBy(gap => gap.Ratio);
        return ratio >= LeastSeparation
            ? ([.. bySpeed.Take(count).Select(variable => variable.Index).Order()], ratio)
            : throw new InputException($"No one or two variables are plainly slower than the others. {Advice}");
    }
}
