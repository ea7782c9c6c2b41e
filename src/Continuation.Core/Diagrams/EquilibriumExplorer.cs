using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Finds the branches of equilibria in a range, each once: by searching slices across it, and by switching at branch points.</summary>
internal sealed class EquilibriumExplorer(Problem problem)
{
    private const int Slices = 12, StartsPerSlice = 4, MostBranches = 40, MostNamed = 6;

    // The first and last slices lie this far inside the range, since a model may be singular on its edge.
    private const double Inset = 7.3e-4;

    // Far enough from a branch point for Newton's method to tell the branches apart.
    private const double SwitchOffset = 3e-3;

    // A root so many times the variables' size is where Newton's method ran off to, and not to be trusted.
    private const double FarAway = 1e3;

    // Where several eigenvalues vanish together, so many directions are tried.
    private const int MultipleSwitches = 6;

    private readonly EquilibriumSystem system = new(problem);
    private readonly List<EquilibriumFollower> branches = [];
    private readonly List<double[]> beyondPoles = [];
    private readonly List<string> warnings = [];
    private readonly Orthant orthant = new(problem.Model, problem.Ranges);
    private Poles? poles = new(problem);

    public IEnumerable<Trace> Traces => branches.Select(branch => branch.Trace);

    public List<Landmark> Landmarks { get; } = [];

    public IEnumerable<string> Warnings => warnings.Distinct();

    /// <summary>Values of the parameter to search at: one in a close view, the model's own if it is in the range, then from the middle outward.</summary>
    public static IEnumerable<double> SliceValues(Problem problem, int count, double inset)
    {
        ParameterRange range = problem.Ranges[0];
        IEnumerable<double> even = Enumerable.Range(0, count).OrderBy(k => Math.Abs((2 * k) - count))
            .Select(k => range.At(inset + ((1 - (2.1 * inset)) * k / (count - 1))));

        // A hair beside the model's own value, which is often a special point by design.
        double own = problem.Model.ParameterValues[problem.Model.ParameterIndex(range.Name)] + (1.3e-5 * range.Width);
        IEnumerable<double> inView = problem.Waypoints is [var low, .., var high] ? [low + (0.43 * (high - low))] : [];
        return inView.Concat(range.Contains(own) ? even.Prepend(own) : even);
    }

    public void Explore()
    {
        Search();
        if (branches.Count == 0 && beyondPoles.Count > 0)
        {
            // The initial values themselves are on the wrong side.
            poles = null;
            Search();
        }
        if (beyondPoles.Find(u => poles is not null && !branches.Exists(branch => branch.Contains(u))) is { } example)
            warnings.Add($"Equilibria beyond a pole of the equations, which no solution from the initial values crosses, are left out. To see them, start there: --init {AsInitial(example)}.");
    }

    /// <summary>Whether no pole lies between the initial values and a state.</summary>
    public bool IsWithinReach(double[] state, double parameter) => poles?.CutOff(state, parameter) != true;

    /// <summary>Whether a point's whole branch has negative values of a variable that stays positive.</summary>
    public bool IsOnNegativeBranch(Landmark mark) => orthant.Excludes(Traces.First(trace => trace.Landmarks.Contains(mark)).Stops.Select(stop => stop.Point));

    /// <summary>The known equilibria at a value of the parameter.</summary>
    public IEnumerable<(double[] State, bool Stable)> StatesAt(double parameter) => branches.SelectMany(branch => branch.StatesAt(parameter));

    public bool IsStableAt(double parameter) => branches.Exists(branch => branch.IsStableAt(parameter));

    /// <summary>Follows the branch near a guess, if it is new, and those that it crosses. Returns whether it was new.</summary>
    public bool AddNear(double[] guess)
    {
        double[] u = [.. guess];
        system.Rescale(u);
        return new Corrector(system).Converge(u, null, Corrector.FineTolerance, patient: true) && Add(u);
    }

    private void Search()
    {
        VectorField field = problem.NewField();
        var search = new EquilibriumSearch(problem.Model, field, problem.Scales, problem.Cancellation);
        foreach (double parameter in SliceValues(problem, Slices, Inset))
        {
            field.SetFree([parameter]);
            List<double[]> Known() => [.. StatesAt(parameter).Select(known => search.Polish(known.State) ?? known.State)];
            List<double[]> roots = Known();
            foreach (double[] root in search.Beyond(roots, StartsPerSlice, () => !roots.Exists(root => IsWithinReach(root, parameter))))
            {
                bool isCopy = roots.Exists(other => Symmetries.AreCopies(field, root, other, problem.Scales));
                roots.Add(root);
                if (isCopy)
                    warnings.Add("The equations are periodic in a variable. Copies of the equilibria are left out, and rotations are not followed as cycles.");
                else if (!IsWithinReach(root, parameter))
                    beyondPoles.Add([.. root, parameter]);
                else if (Add([.. root, parameter]))
                    roots.AddRange([.. Known().Where(state => roots.TrueForAll(other => Vectors.ScaledDistance(state, other, problem.Scales) > RootFinder.SameRoot))]);
            }
        }
    }

    private string AsInitial(double[] u) => string.Join(" --init ", problem.Model.Variables.Take(MostNamed).Select((name, i) => FormattableString.Invariant($"{name}={u[i]:G4}")))
        + (problem.Dimension > MostNamed ? " and so on" : "");

    private bool Add(double[] u)
    {
        if (problem.Cancellation.IsCancellationRequested || Vectors.ScaledSize(u, problem.Scales) > FarAway || branches.Exists(branch => branch.Contains(u)))
            return false;
        if (branches.Count == MostBranches)
        {
            warnings.Add($"There are more than {MostBranches} branches of equilibria; the rest are left out.");
            return false;
        }

        var follower = new EquilibriumFollower(problem, system)
        {
            Unfinished = branches.FindAll(branch => branch.Trace.Failed),
        };
        if (!follower.FollowFrom(u) || Retraces(follower.Trace) || LiesOnEdge(follower.Trace))
            return false;
        if (IsStuck(follower.Trace) && problem.Model.IsSmooth && !system.IsDifferentiableAt(u))
        {
            warnings.Add("Points that solve the equations only at a 0/0, or only through rounding, are left out.");
            return false;
        }
        branches.Add(follower);
        Landmark[] found = [.. follower.Trace.Landmarks.Where(mark => !Landmarks.Exists(other => LandmarkRegister.AreOne(problem, mark, other)))];
        Landmarks.AddRange(found);
        foreach (Landmark mark in found.Where(mark => mark.Kind == SpecialKind.BP))
            Switch(mark);
        return true;
    }

    private static bool IsStuck(Trace trace) => trace.Failed || (trace.Start.Reason == EndReason.Limit && trace.End.Reason == EndReason.Limit);

    /// <summary>A rate constant of zero makes whole lines of equilibria, which are not within the range.</summary>
    private bool LiesOnEdge(Trace trace) => new[] { problem.Ranges[0].Low, problem.Ranges[0].High }.Any(edge =>
        trace.Stops.TrueForAll(stop => Math.Abs(stop.Point.Parameters[0] - edge) < Corrector.FineTolerance * problem.Ranges[0].Width));

    /// <summary>Rounding in a model's formulas can make a known branch look new. It still has the same Hopf points and folds.</summary>
    private bool Retraces(Trace trace) => trace.Landmarks.Any(mark => mark.Kind != SpecialKind.BP && Traces.Any(known => !known.Failed && known.Landmarks.Any(other =>
        other.Kind == mark.Kind && Vectors.ScaledDistance(mark.U, other.U, [.. problem.Scales, problem.Ranges[0].Width]) < RootFinder.SameRoot)));

    private void Switch(Landmark mark)
    {
        var corrector = new Corrector(system);
        for (int attempt = 0; attempt < (mark.Special.Note is null ? 2 : MultipleSwitches); attempt++)
        {
            system.Rescale(mark.U);
            if (corrector.SecondDirection(mark.U, mark.Tangent, seed: (ulong)(1 + (attempt / 2))) is not { } direction)
                return;
            for (double offset = SwitchOffset; offset > SwitchOffset / 100; offset /= 8)
            {
                double[] u = Vectors.Along(mark.U, attempt % 2 == 0 ? offset : -offset, direction);
                if (corrector.Converge(u, direction, Corrector.FineTolerance, patient: true) && problem.Contains(u))
                {
                    Add(u);
                    break;
                }
            }
        }
    }
}
