using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// The branches of equilibria in a range, each once. Follows the one through a root, unless it is spurious, and switches at
/// branch points.
/// </summary>
internal sealed class Roots
{
    public static readonly Cause Spurious = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.None,
        "Points that solve the equations only at a 0/0, or only through rounding, are left out.");

    public static readonly Cause OnEdge = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.None,
        "At {place}, on the edge of the range, there is a whole curve of equilibria. It is left out.");

    public static readonly Cause Continuum = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.None,
        "At {place} some equilibria are not isolated, but form a continuum. They are not followed as branches; "
        + "where simulations come to rest on them is listed among the attractors.");

    public static readonly Cause TooMany = new(
        DiagnosticCode.BudgetSpent,
        Impact.Always,
        "There are too many branches of equilibria, or too long ones; the rest are left out. Narrow the range.");

    public static readonly Cause SingularStart = new(
        DiagnosticCode.StartFailed,
        Impact.Always,
        "There is an equilibrium at {place}, but the equations are too singular there for its branch to be followed.");

    public static readonly Cause SwitchFailed = new(
        DiagnosticCode.StartFailed,
        Impact.IfOneCrossingAway,
        "No equilibrium converged on the second branch through the branch point at {place}.");

    private static readonly Cause MereGuess = Cause.Remark("The guess leads to no equilibrium in the range.");

    // Far more than a picture can show.
    private const int MostBranches = 40;
    private const int MostPoints = 12_000;

    // Far enough from a branch point for Newton's method to tell the branches apart.
    private const double SwitchOffset = 3e-3;

    // A root so many times the variables' size may be where Newton's method ran off to, as the rates faded or lost their
    // digits.
    private const double FarAway = 1e3;

    // Random starts reach so many times the variables' sizes.
    private const double Reached = 30;

    // Far up an exponential one term swamps all others in the Jacobian, and Newton's method stops where the rates are not
    // zero.
    private const double Swamped = 1e-20;

    // Where several eigenvalues vanish together, so many directions are tried.
    private const int MultipleSwitches = 6;

    private readonly Problem problem;
    private readonly Agenda agenda;
    private readonly EquilibriumSystem system;
    private readonly Poles poles;
    private readonly BranchDefinition definition;
    private readonly PhysicalDomain domain;
    private readonly Thresholds? thresholds;

    public Roots(Problem problem, Agenda agenda)
    {
        (this.problem, this.agenda, system, poles) = (problem, agenda, new(problem), new(problem));
        (Atlas, domain) = (new(new(problem, BranchKind.Equilibrium)), new(problem.Model, problem.Ranges));
        (definition, thresholds) = (EquilibriumBranch.Define(system, poles, Atlas), Thresholds.Of(problem));
    }

    public Atlas Atlas { get; }

    public IReadOnlyList<TracedBranch> Branches => Atlas.Branches;

    /// <summary>Each once, in the order in which they were found.</summary>
    public List<Bifurcation> Bifurcations { get; } = [];

    /// <summary>The points of continua that no mode is known to repel from.</summary>
    public List<BranchPoint> OnContinua { get; } = [];

    /// <summary>The other roots through which no branch could be started.</summary>
    public List<BranchPoint> Singular { get; } = [];

    /// <summary>False if the initial values themselves have proved to be on the wrong side of a pole.</summary>
    public bool StopsAtPoles { get; set; } = true;

    public static BranchPoint PointAt(double[] u) => new([u[^1]], [.. u[..^1]], 0);

    /// <summary>
    /// Better sizes for the variables, if bounded, stable equilibria have proved so much larger that no search reaches their
    /// like.
    /// </summary>
    public double[]? OutgrownScales()
    {
        static bool IsBounded(TracedBranch branch) => branch.Ends.All(end => end.Reason is EndReason.Range or EndReason.Closed or EndReason.Failed);
        BranchPoint[] stable = [.. Branches.Where(IsBounded).SelectMany(branch => branch.Points).Where(point => point.Stable)];
        double[] seen =
            [.. problem.Scales.Select((_, i) => stable.Select(point => Math.Abs(point.State[i])).DefaultIfEmpty().Max())];
        return Vectors.ScaledSize(seen, problem.Scales) > RootFinder.FarAway
            ? [.. seen.Zip(problem.Scales, (size, scale) => Math.Max(scale, size / Reached))]
            : null;
    }

    /// <summary>Whether no pole lies between the initial values and a state.</summary>
    public bool IsWithinReach(double[] state, double parameter) =>
        !StopsAtPoles || !poles.Separate([.. problem.Model.InitialValues, parameter], [.. state, parameter]);

    public bool IsPhysical(BranchPoint point) => domain.NegativeAt(point) is null;

    /// <summary>Whether any part of a special point's branch lies in the physical domain.</summary>
    public bool IsOnPhysicalBranch(Bifurcation bifurcation) => IsPhysical(bifurcation.Point)
        || Branches.Any(branch => branch.Bifurcations.Contains(bifurcation) && branch.Vertices.Exists(vertex => IsPhysical(vertex.Point)));

    /// <summary>Follows the branch near a guess at once, and those that it crosses.</summary>
    public Outcome FollowNear(double[] guess, Cause? failure = null) => Now(guess, () => StartNear(guess) is { } start
        ? Follow(start, mayBeVertical: true)
        : Outcome.Declined((failure ?? MereGuess).At(PointAt(guess))));

    /// <summary>The same for a root that Newton's method has found.</summary>
    public Outcome FollowRoot(double[] u) => Now(u, () =>
    {
        if (thresholds?.Clearance(u) <= 0)
            return Outcome.Declined(MereGuess.At(null));
        if (EquilibriumBranch.StartNear(definition, u) is { } start)
            return Follow(start);
        if (OnContinuum(u) is { } root)
            return LeaveContinuum(root);

        // If such a root attracts, a simulation will come to rest there and say so.
        bool isSpurious = Vectors.ScaledSize(u, problem.Scales) > FarAway || !system.IsDifferentiableAt(u)
            || system.IsOnBoundary(u);
        if (!isSpurious)
            Singular.Add(PointAt(u));
        return Outcome.Declined(isSpurious ? Spurious.At(null) : SingularStart.At(PointAt(u)));
    });

    /// <summary>
    /// The same for a state that a simulation has come to rest at, which is therefore no artefact. Null if no stable branch
    /// passes through it.
    /// </summary>
    public Outcome? FollowRest(BranchPoint rest)
    {
        double[] u = [.. rest.State, .. rest.Parameters];

        // Beside an unstable equilibrium that the typical sizes do not tell from it, it would pass for known.
        const double OnSide = 0.1;
        double[] sizes = system.FrameAt(u).Scales[..^1];
        bool Holds((BranchPoint From, BranchPoint To) side) =>
            (side.From.UnstableDimension == 0 || side.To.UnstableDimension == 0)
            && Coverage.Spans(side, u[^1])
            && Vectors.ScaledDistance(Coverage.StateAt(side, u[^1]), u.AsSpan(..^1), sizes) < OnSide;
        if (Atlas.Sides.Any(side => Holds(side) && IsReachedFrom(side, u)))
            return Outcome.Known;
        return StartNear(u) is { Spectrum.Unstable: 0 } start && Trace(start) is { Reason: null } outcome
            && (outcome == Outcome.Followed || Atlas.Sides.Any(Holds))
            ? outcome
            : null;
    }

    /// <summary>A root with its eigenvalues, if it is one of a continuum.</summary>
    public BranchPoint? OnContinuum(double[] u) =>
        system.Examine(u, system.FrameAt(u))?.ToPoint(u) is { } root && IsOnContinuum(root) ? root : null;

    private bool IsReachedFrom((BranchPoint From, BranchPoint To) side, double[] u)
    {
        system.Field.SetFree(u.AsSpan(^1));
        return new RootFinder(system.Field, problem.Scales).Find(Coverage.StateAt(side, u[^1])) is { } root
            && RootFinder.AreSame(root, u, problem.Scales);
    }

    private ContinuationPoint? StartNear(double[] guess) => EquilibriumBranch.StartNear(definition, guess, lenient: true);

    private Outcome Now(double[] u, Func<Outcome> take)
    {
        Seed seed = agenda.Add(Stage.Equilibria, PointAt(u), take);
        agenda.Run(last: Stage.Equilibria);
        return seed.Outcome!;
    }

    private Outcome Follow(ContinuationPoint start, bool mayBeVertical = false)
    {
        bool hasRunOff = (problem.IsFarOut(start.U) && start.Spectrum.HasModeInNoise)
            || (Vectors.ScaledSize(start.U, problem.Scales) > FarAway && !system.IsDifferentiableAt(start.U, 1 / (FarAway * FarAway)));
        return hasRunOff ? Outcome.Declined(Spurious.At(null)) : Trace(start, mayBeVertical);
    }

    private Outcome Trace(ContinuationPoint start, bool mayBeVertical = false)
    {
        if (thresholds?.Clearance(start.U) <= 0)
            return Outcome.Declined(MereGuess.At(null));
        BranchPoint first = definition.Describe(start, false);
        if (IsOnContinuum(first) && !(mayBeVertical && IsVertical(start)))
            return LeaveContinuum(first);
        if (Branches.Count == MostBranches || Branches.Sum(known => known.Vertices.Count) > MostPoints)
            return Branches.Any(known => Atlas.SeemsToHold(known, first))
                ? Outcome.Known
                : Outcome.Declined(TooMany.At(null));

        var branch = new TracedBranch(BranchKind.Equilibrium);
        definition.FollowBothWays(branch, start, EquilibriumAdaptation.FirstStep);
        if (Array.Exists(branch.Ends, end => end.Retraces))
            return Outcome.Known;
        if (LiesOnEdge(branch))
            return Outcome.Declined(OnEdge.At(branch.Origin));
        bool IsNoise() => RootFinder.IsSingular(first, Swamped) || (problem.Model.IsSmooth && !system.IsDifferentiableAt(start.U));
        if (LiesOnPole(branch) || (IsStuck(branch) && IsNoise()))
            return Outcome.Declined(Spurious.At(null));
        if (Atlas.Add(branch) is null)
            return Outcome.Known;

        Bifurcation[] found =
            [.. branch.Bifurcations.Where(bifurcation => !Bifurcations.Exists(other => Signature.AreSame(bifurcation, other, problem)))];
        Bifurcations.AddRange(found);
        foreach (Bifurcation bifurcation in found.Where(bifurcation => bifurcation.Kind == SpecialKind.BP))
            agenda.Add(Stage.Equilibria, bifurcation.Point, () => Switch(bifurcation));
        return Outcome.Followed;
    }

    private Outcome LeaveContinuum(BranchPoint root)
    {
        double fastest = root.Eigenvalues.Max(value => value.Magnitude);
        bool repels = root.Eigenvalues.Any(value => value.Real > RootFinder.Negligible * fastest);
        if (!repels && IsPhysical(root))
            OnContinua.Add(root);
        return Outcome.Declined(Continuum.At(root));
    }

    /// <summary>
    /// A line of equilibria at one parameter value is a branch like any other, if there is none at the next value.
    /// </summary>
    private bool IsVertical(ContinuationPoint start)
    {
        const double Beside = 1e-3;
        double[] state = start.U[..^1], rates = new double[state.Length];
        system.Field.SetFree([start.U[^1] + (Beside * problem.Ranges[0].WidthAt(start.U[^1]))]);
        system.Field.Evaluate(state, rates);
        double[] sizes = system.FrameAt(start.U).Scales[..^1];
        if (Math.Abs(start.Tangent[^1]) > Beside * Beside * problem.Ranges[0].ScaleAt(start.U[^1])
            || Vectors.ScaledSize(rates, sizes) == 0)
            return false;
        return new RootFinder(system.Field, problem.Scales).Find(state) is not { } next
            || Vectors.ScaledDistance(next, state, sizes) > 2 * Beside;
    }

    /// <summary>
    /// From nearby, Newton's method comes back to an isolated root however singular it is, and on a continuum it finds
    /// another. If it finds none, the error bounds decide whether the slowest mode is real.
    /// </summary>
    private bool IsOnContinuum(BranchPoint root)
    {
        const double Nearby = 0.01;
        const double Rounding = 1e-14;
        if (!RootFinder.IsSingular(root))
            return false;
        double[] sizes = problem.SizesAt(root.State);
        system.Field.SetFree(root.Parameters.AsSpan());
        double[] start = new RandomStates(sizes).Near(root.State.AsSpan(), Nearby);
        double distance = new RootFinder(system.Field, problem.Scales).Find(start) is { } other
            ? Vectors.ScaledDistance(other, root.State.AsSpan(), sizes)
            : double.PositiveInfinity;
        return distance < 1
            ? distance > RootFinder.SameRoot
            : root.Stability is Stability.Neutral or Stability.Undecided || RootFinder.IsSingular(root, Rounding);
    }

    private static bool IsStuck(TracedBranch branch) =>
        Array.Exists(branch.Ends, end => end.Reason == EndReason.Failed)
            || Array.TrueForAll(branch.Ends, end => end.Note is { Cause.Code: not null } && end.Bifurcation is null);

    /// <summary>
    /// Newton's method converges to a 0/0 at which the rates vanish, as x y / (x + y) does, and its Jacobian there is noise.
    /// </summary>
    private bool LiesOnPole(TracedBranch branch)
    {
        const int Samples = 8;
        int stride = Math.Max(1, branch.Vertices.Count / Samples);
        bool IsSingular(double[] u) => poles.LieAt(u) && !system.IsDifferentiableAt(u);
        return branch.Points.Where((_, k) => k % stride == 0).Average(point => IsSingular([.. point.State, .. point.Parameters]) ? 1 : 0) > 0.5;
    }

    /// <summary>A rate constant of zero makes whole lines of equilibria, which are not within the range.</summary>
    private bool LiesOnEdge(TracedBranch branch) => new[] { problem.Ranges[0].Low, problem.Ranges[0].High }.Any(edge =>
        branch.Vertices.TrueForAll(vertex => Math.Abs(vertex.Point.Parameters[0] - edge) < Corrector.FineTolerance * problem.Ranges[0].Width));

    private Outcome Switch(Bifurcation bifurcation)
    {
        Corrector corrector = definition.Corrector;
        DenseFrame frame = system.FrameAt(bifurcation.U);
        bool converged = false;
        int attempts = bifurcation.Remarks.Contains(BranchPointDetector.Multiple) ? MultipleSwitches : 2;
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            double[]? direction = corrector.SecondDirection(bifurcation.U, frame, bifurcation.Tangent, seed: (ulong)(1 + (attempt / 2)));
            for (double offset = SwitchOffset; direction is not null && offset > SwitchOffset / 100; offset /= 8)
            {
                double[] guess = Vectors.Along(bifurcation.U, attempt % 2 == 0 ? offset : -offset, direction);
                Solution? beside = corrector.Solve(guess, frame, direction, Corrector.FineTolerance, lenient: true);
                converged |= beside is not null;
                if (beside is not null && problem.Contains(beside.U))
                {
                    FollowNear(beside.U);
                    break;
                }
            }
        }
        return converged ? Outcome.Followed : Outcome.Declined(SwitchFailed.At(bifurcation.Point));
    }
}
