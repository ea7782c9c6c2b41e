using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Finds the branches of equilibria in a range, each once: by searching slices across it, and by switching at branch points.</summary>
internal sealed class EquilibriumExplorer
{
    public static readonly Cause BeyondPole = new(
        DiagnosticCode.EquilibriaLeftOut,
        Stakes.None,
        "Equilibria beyond a pole of the equations, which no solution from the initial values crosses, are left out. To see them, start there: "
        + "--init {detail}.");

    public static readonly Cause Copies = new(
        DiagnosticCode.EquilibriaLeftOut,
        Stakes.Always,
        "The equations are periodic in a variable. Copies of the equilibria are left out, and rotations are not followed as cycles.");

    public static readonly Cause Spurious = new(
        DiagnosticCode.EquilibriaLeftOut, Stakes.None, "Points that solve the equations only at a 0/0, or only through rounding, are left out.");

    public static readonly Cause OnEdge = new(
        DiagnosticCode.EquilibriaLeftOut, Stakes.None, "At {place}, on the edge of the range, there is a whole curve of equilibria. It is left out.");

    public static readonly Cause Continuum = new(
        DiagnosticCode.EquilibriaLeftOut,
        Stakes.Here,
        "At {place} the equilibria are not isolated, but form a continuum. Only a few of its paths across the range are followed.");

    public static readonly Cause TooMany = new(
        DiagnosticCode.BudgetSpent, Stakes.Always, $"There are more than {MostBranches} branches of equilibria; the rest are left out.");

    public static readonly Cause SingularStart = new(
        DiagnosticCode.StartFailed,
        Stakes.Always,
        "There is an equilibrium at {place}, but the equations are too singular there for its branch to be followed.");

    public static readonly Cause SwitchFailed = new(
        DiagnosticCode.StartFailed, Stakes.Nearby, "No equilibrium converged on the second branch through the branch point at {place}.");

    private const int Slices = 12, SlicesPerDecade = 4, StartsPerSlice = 4, MostBranches = 40, MostNamed = 6;

    // Each search finds other points of a continuum, which would crowd out the isolated branches.
    private const int MostInContinuum = 3;

    // An eigenvalue below this part of the greatest is zero but for rounding.
    private const double ZeroEigenvalue = 1e-12;

    // A model of at most so many variables gets twice the slices, and every other one is searched thoroughly.
    private const int SmallModel = 12;

    // Each slice also starts from one point of so many known branches, a prime number of points further than the last slice's.
    private const int MostHints = 3, Stride = 37;

    // The first and last slices lie this far inside the range, since a model may be singular on its edge.
    private const double Inset = 7.3e-4;

    // Far enough from a branch point for Newton's method to tell the branches apart.
    private const double SwitchOffset = 3e-3;

    // A root so many times the variables' size may be where Newton's method ran off to, as the rates faded or lost their digits.
    private const double FarAway = 1e3;

    // Random starts reach so many times the variables' sizes.
    private const double Reached = 30;

    // Rates that span more than this leave no digit of the slow ones.
    private const double WidestSpan = 1e20;

    // Where several eigenvalues vanish together, so many directions are tried.
    private const int MultipleSwitches = 6;

    private readonly Problem problem;
    private readonly bool searches;
    private readonly EquilibriumSystem system;
    private readonly Atlas atlas;
    private readonly Poles poles;
    private readonly BranchDefinition definition;
    private readonly PhysicalDomain domain;
    private readonly List<double[]> beyondPoles = [];
    private bool heedsPoles = true;
    private int inContinuum;

    /// <param name="problem">The problem.</param>
    /// <param name="searches">If false, only the branches connected to the first equilibrium are followed.</param>
    public EquilibriumExplorer(Problem problem, bool searches = true)
    {
        (this.problem, this.searches, system, poles) = (problem, searches, new(problem), new(problem));
        (atlas, domain) = (new(new(problem, BranchKind.Equilibrium)), new(problem.Model, problem.Ranges));
        definition = EquilibriumBranch.Define(system, poles, atlas);
    }

    public IReadOnlyList<TracedBranch> Branches => atlas.Branches;

    /// <summary>Each once, in the order in which they were found.</summary>
    public List<Bifurcation> Bifurcations { get; } = [];

    public Surroundings Surroundings => field ??= new(problem);

    public List<Note> Notes { get; } = [];

    /// <summary>
    /// Values of the parameter to search at: one in a close view, the model's own if it is in the range, then from the middle outward.
    /// A range that reaches to or nearly to zero also gets so many in each decade toward it, since features often scale with the parameter.
    /// </summary>
    public static IEnumerable<double> SliceValues(Problem problem, int count, double inset, int perDecade = 0)
    {
        const double DecadesTowardZero = 3;
        ParameterRange range = problem.Ranges[0];
        IEnumerable<double> even = Enumerable.Range(0, count).OrderBy(k => Math.Abs((2 * k) - count))
            .Select(k => range.At(inset + ((1 - (2.1 * inset)) * k / (count - 1))));
        double greatest = -range.Low > range.High ? range.Low : range.High;
        double decades = range.IsLogarithmic ? Math.Abs(Math.Log10(range.High / range.Low)) : DecadesTowardZero;
        even = even.Concat(Enumerable.Range(0, (int)(perDecade * decades)).Select(k => greatest * Math.Pow(10, -(k + 0.93) / perDecade))
            .Where(value => range.Contains(value) && value / greatest < 2.0 / count));

        // A hair beside the model's own value, which is often a special point by design.
        double own = problem.Model.ParameterValues[problem.Model.ParameterIndex(range.Name)];
        own += (1.3e-5 * range.WidthAt(own));
        IEnumerable<double> inView = problem.Waypoints is [var low, .., var high] ? [low + (0.43 * (high - low))] : [];
        return inView.Concat(range.Contains(own) ? even.Prepend(own) : even);
    }

    /// <summary>Begins with the branch through a solution, if one is given and it is an equilibrium or has one.</summary>
    public void Explore(BranchPoint? start = null)
    {
        if (start is { Eigenvalues.IsEmpty: false } && !AddNear([.. start.State, .. start.Parameters]))
            Notes.Add(SingularStart.At(start));
        if (searches || start is null)
            Search();
        if (Branches.Count == 0 && beyondPoles.Count > 0)
        {
            // The initial values themselves are on the wrong side.
            heedsPoles = false;
            Search();
        }
        foreach (double[] guess in searches && !problem.IsSlice ? Surroundings.Equilibria(Branches) : [])
            AddNear(guess);
        if (heedsPoles && beyondPoles.Find(u => !Branches.Any(branch => atlas.SeemsToHold(branch, Bare(u)))) is { } example)
            Notes.Add(BeyondPole.At(null, AsInitial(example)));

        // Copies so far out that rounding swamps them are no news.
        if (Notes.Exists(note => note.Cause == Copies))
            Notes.RemoveAll(note => note.Cause == Spurious);
    }

    /// <summary>Better sizes for the variables, if bounded, stable equilibria have proved so much larger that no search reaches their like.</summary>
    public double[]? OutgrownScales()
    {
        BranchPoint[] stable = [.. Branches.Where(branch => branch.Ends.All(end => end.Reason is EndReason.Range or EndReason.Closed or EndReason.Failed))
            .SelectMany(branch => branch.Stops).Select(stop => stop.Point).Where(point => point.Stable)];
        double[] seen = [.. problem.Scales.Select((_, i) => stable.Select(point => Math.Abs(point.State[i])).DefaultIfEmpty().Max())];
        return Vectors.ScaledSize(seen, problem.Scales) > RootFinder.FarAway
            ? [.. seen.Zip(problem.Scales, (size, scale) => Math.Max(scale, size / Reached))] : null;
    }

    /// <summary>Whether no pole lies between the initial values and a state.</summary>
    public bool IsWithinReach(double[] state, double parameter) =>
        !heedsPoles || !poles.Divide([.. problem.Model.InitialValues, parameter], [.. state, parameter]);

    public bool IsPhysical(BranchPoint point) => domain.NegativeAt(point) is null;

    /// <summary>Whether any part of a special point's branch lies in the physical domain.</summary>
    public bool IsOnPhysicalBranch(Bifurcation mark) =>
        Branches.Where(branch => branch.Bifurcations.Contains(mark)).SelectMany(branch => branch.Stops).Any(stop => IsPhysical(stop.Point));

    /// <summary>The known equilibria at a value of the parameter, by interpolation.</summary>
    public IEnumerable<(double[] State, bool Stable)> StatesAt(double parameter) => SidesAt(parameter).Select(side =>
    {
        double fraction = (parameter - side.From.Parameters[0]) / (side.To.Parameters[0] - side.From.Parameters[0]);
        double[] change = Vectors.Difference(side.To.State.AsSpan(), side.From.State.AsSpan());
        return (Vectors.Along(side.From.State.AsSpan(), fraction, change), side.From.Stable && side.To.Stable);
    });

    public bool IsStableAt(double parameter) => SidesAt(parameter).Any(side => side.From.Stable && side.To.Stable);

    /// <summary>Follows the branch near a guess, if it is new, and those that it crosses. Returns whether it was new.</summary>
    public bool AddNear(double[] guess) => EquilibriumBranch.StartNear(definition, guess, patient: true) is { } start && Add(start);

    private static BranchPoint Bare(double[] u) => new([u[^1]], [.. u[..^1]], 0);

    private IEnumerable<(BranchPoint From, BranchPoint To)> SidesAt(double parameter) =>
        atlas.Sides.Where(side => side.From.Parameters[0] < parameter != side.To.Parameters[0] < parameter);

    private void Search()
    {
        VectorField field = problem.NewField();
        var search = new EquilibriumSearch(problem.Model, field, problem.Scales, problem.Cancellation);
        bool isFull = searches && !problem.IsSlice, isSmall = isFull && problem.Dimension <= SmallModel;
        foreach (var (index, parameter) in SliceValues(problem, isSmall ? 2 * Slices : Slices, Inset, isFull ? SlicesPerDecade : 0).Index())
        {
            search.IsThorough = searches && index % (isSmall ? 2 : Slices / 2) == 0;
            search.Hints = [.. Branches.TakeLast(isFull ? MostHints : 0)
                .Select(branch => branch.Stops[(index * Stride) % branch.Stops.Count].Point.State.ToArray())];
            field.SetFree([parameter]);
            List<double[]> Known() => [.. StatesAt(parameter).Select(known => search.Polish(known.State) ?? known.State)];
            List<double[]> roots = Known();
            foreach (double[] root in search.Beyond(roots, StartsPerSlice, () => !roots.Exists(root => IsWithinReach(root, parameter))))
            {
                bool isCopy = roots.Exists(other => PeriodicCopies.AreCopies(field, root, other, problem.Scales));
                roots.Add(root);
                if (isCopy)
                    Notes.Add(Copies.At(null));
                else if (!IsWithinReach(root, parameter))
                    beyondPoles.Add([.. root, parameter]);
                else if (AddRoot([.. root, parameter]))
                    roots.AddRange([.. Known()
                        .Where(state => roots.TrueForAll(other => Vectors.ScaledDistance(state, other, problem.Scales) > RootFinder.SameRoot))]);
                if (!searches && Branches.Count > 0)
                    return;
            }
        }
    }

    private string AsInitial(double[] u) =>
        string.Join(" --init ", problem.Model.Variables.Take(MostNamed).Select((name, i) => FormattableString.Invariant($"{name}={u[i]:G4}")))
        + (problem.Dimension > MostNamed ? " and so on" : "");

    private bool AddRoot(double[] u)
    {
        if (EquilibriumBranch.StartNear(definition, u) is { } start)
            return Add(start);
        Notes.Add(Vectors.ScaledSize(u, problem.Scales) > FarAway || !system.IsDifferentiableAt(u) ? Spurious.At(null) : SingularStart.At(Bare(u)));
        return false;
    }

    private bool Add(ContinuationPoint start)
    {
        if (problem.Cancellation.IsCancellationRequested)
            return false;
        if ((problem.IsRemote(start.U) && start.Spectrum.HasFaintMode)
            || (Vectors.ScaledSize(start.U, problem.Scales) > FarAway && !system.IsDifferentiableAt(start.U, 1 / (FarAway * FarAway))))
            return LeaveOut(Spurious.At(null));
        if (Branches.Count == MostBranches)
            return !Branches.Any(known => atlas.SeemsToHold(known, Bare(start.U))) && LeaveOut(TooMany.At(null));
        if (inContinuum >= MostBranches && definition.Describe(start, false) is var first && HasZeroEigenvalue(first))
            return LeaveOut(Continuum.At(first));

        var branch = new TracedBranch(BranchKind.Equilibrium);
        definition.FollowBothWays(branch, start, EquilibriumAdaptation.FirstStep);
        if (Array.Exists(branch.Ends, end => end.Retraces))
            return false;
        if (LiesOnEdge(branch))
            return LeaveOut(OnEdge.At(branch.Origin));
        if (LiesOnPole(branch) || (IsStuck(branch) && (IsSwamped(start) || (problem.Model.IsSmooth && !system.IsDifferentiableAt(start.U)))))
            return LeaveOut(Spurious.At(null));
        if (branch.Stops.TrueForAll(stop => HasZeroEigenvalue(stop.Point)) && ++inContinuum > MostInContinuum)
            return LeaveOut(Continuum.At(branch.Origin));
        if (atlas.Add(branch) is null)
            return false;

        Bifurcation[] found = [.. branch.Bifurcations.Where(mark => !Bifurcations.Exists(other => Signature.AreOne(mark, other, problem)))];
        Bifurcations.AddRange(found);
        foreach (Bifurcation mark in found.Where(mark => mark.Kind == SpecialKind.BP))
            Switch(mark);
        return true;
    }

    private bool LeaveOut(Note note)
    {
        Notes.Add(note);
        return false;
    }

    private static bool HasZeroEigenvalue(BranchPoint point) => point.Stability != Stability.Stable
        && point.Eigenvalues.Min(value => value.Magnitude) <= ZeroEigenvalue * point.Eigenvalues.Max(value => value.Magnitude);

    /// <summary>Far up an exponential, one term swamps all others in the Jacobian, and Newton's method stops where the rates are not zero.</summary>
    private static bool IsSwamped(ContinuationPoint point) => EquilibriumSpectrum.Of(point).Eigenvalues.Select(value => value.Magnitude).ToArray() is var rates
        && rates.Max() > WidestSpan * rates.Min();

    private static bool IsStuck(TracedBranch branch) =>
        Array.Exists(branch.Ends, end => end.Reason == EndReason.Failed) || Array.TrueForAll(branch.Ends, end => end.Note is { Cause.Code: not null });

    /// <summary>Newton's method converges to a 0/0 at which the rates vanish, as x y / (x + y) does, and its Jacobian there is noise.</summary>
    private bool LiesOnPole(TracedBranch branch) =>
        branch.Stops.Select(stop => (double[])[.. stop.Point.State, .. stop.Point.Parameters]).Where((_, k) => k % Math.Max(1, branch.Stops.Count / 8) == 0)
            .Average(u => poles.Touch(u) && !system.IsDifferentiableAt(u) ? 1 : 0) > 0.5;

    /// <summary>A rate constant of zero makes whole lines of equilibria, which are not within the range.</summary>
    private bool LiesOnEdge(TracedBranch branch) => new[] { problem.Ranges[0].Low, problem.Ranges[0].High }.Any(edge =>
        branch.Stops.TrueForAll(stop => Math.Abs(stop.Point.Parameters[0] - edge) < Corrector.FineTolerance * problem.Ranges[0].Width));

    private void Switch(Bifurcation mark)
    {
        Corrector corrector = definition.Corrector;
        DenseFrame frame = system.FrameAt(mark.U);
        bool converged = false;
        for (int attempt = 0; attempt < (mark.Remarks.Contains(BranchPointDetector.Multiple) ? MultipleSwitches : 2); attempt++)
        {
            double[]? direction = corrector.SecondDirection(mark.U, frame, mark.Tangent, seed: (ulong)(1 + (attempt / 2)));
            for (double offset = SwitchOffset; direction is not null && offset > SwitchOffset / 100; offset /= 8)
            {
                double[] guess = Vectors.Along(mark.U, attempt % 2 == 0 ? offset : -offset, direction);
                Solution? beside = corrector.Solve(guess, frame, direction, Corrector.FineTolerance, patient: true);
                converged |= beside is not null;
                if (beside is not null && problem.Contains(beside.U))
                {
                    AddNear(beside.U);
                    break;
                }
            }
        }
        if (!converged)
            Notes.Add(SwitchFailed.At(mark.Point));
    }
}
