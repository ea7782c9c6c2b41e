using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Finds the branches of equilibria in a range, each once: by searching slices across it, and by switching at branch points.</summary>
internal sealed class EquilibriumExplorer(Problem problem)
{
    private const int Slices = 12, StartsPerSlice = 4, MostBranches = 40;

    // The first and last slices lie this far inside the range, since a model may be singular on its edge.
    private const double Inset = 7.3e-4;

    // Far enough from a branch point for Newton's method to tell the branches apart.
    private const double SwitchOffset = 3e-3;

    // The ratio of eigenvalues within the same-root distance of a branch point.
    private const double NearlySingular = 1e-4;

    // Where several eigenvalues vanish together, so many directions are tried.
    private const int MultipleSwitches = 6;

    private readonly EquilibriumSystem system = new(problem);
    private readonly List<EquilibriumFollower> branches = [];

    public IEnumerable<Trace> Traces => branches.Select(branch => branch.Trace);

    public List<Landmark> Landmarks { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Values of the parameter to search at: the model's own if it is in the range, then from the middle outward.</summary>
    public static IEnumerable<double> SliceValues(Problem problem, int count, double inset)
    {
        ParameterRange range = problem.Ranges[0];
        IEnumerable<double> even = Enumerable.Range(0, count).OrderBy(k => Math.Abs((2 * k) - count))
            .Select(k => range.At(inset + ((1 - (2.1 * inset)) * k / (count - 1))));

        // A hair beside the model's own value, which is often a special point by design.
        double own = problem.Model.ParameterValues[problem.Model.ParameterIndex(range.Name)] + (1.3e-5 * range.Width);
        return range.Contains(own) ? even.Prepend(own) : even;
    }

    public void Explore()
    {
        VectorField field = problem.NewField();
        var search = new EquilibriumSearch(problem.Model, field, problem.Scales, problem.Cancellation);
        foreach (double parameter in SliceValues(problem, Slices, Inset))
        {
            field.SetFree([parameter]);
            List<double[]> Known() => [.. StatesAt(parameter).Select(known => search.Polish(known.State) ?? known.State)];
            List<double[]> roots = Known();
            foreach (double[] root in search.Beyond(roots, StartsPerSlice, thorough: false))
            {
                roots.Add(root);
                if (Add([.. root, parameter]))
                    roots.AddRange([.. Known().Where(state => roots.TrueForAll(other => Vectors.ScaledDistance(state, other, problem.Scales) > RootFinder.SameRoot))]);
            }
        }
    }

    /// <summary>The known equilibria at a value of the parameter.</summary>
    public IEnumerable<(double[] State, bool Stable)> StatesAt(double parameter) => branches.SelectMany(branch => branch.StatesAt(parameter));

    /// <summary>Follows the branch near a guess, if it is new, and those that it crosses. Returns whether it was new.</summary>
    public bool AddNear(double[] guess)
    {
        double[] u = [.. guess];
        system.Rescale(u);
        return new Corrector(system).Converge(u, null, Corrector.FineTolerance, patient: true) && Add(u);
    }

    private bool Add(double[] u)
    {
        if (problem.Cancellation.IsCancellationRequested || branches.Exists(branch => branch.Contains(u)))
            return false;
        if (branches.Count == MostBranches)
        {
            if (Warnings.Count == 0)
                Warnings.Add($"There are more than {MostBranches} branches of equilibria; the rest are left out.");
            return false;
        }

        var follower = new EquilibriumFollower(problem, system)
        {
            Unfinished = branches.FindAll(branch => branch.Trace.Failed),
        };
        if (!follower.FollowFrom(u) || Retraces(follower.Trace))
            return false;
        branches.Add(follower);
        Landmark[] found = [.. follower.Trace.Landmarks.Where(mark => !Landmarks.Exists(other => LandmarkRegister.AreOne(problem, mark, other)))];
        Landmarks.AddRange(found);
        foreach (Landmark mark in found.Where(mark => mark.Kind == SpecialKind.BP))
            Switch(mark);
        return true;
    }

    /// <summary>Rounding in a model's formulas can make a known branch look new. It still has the same ends and the same Hopf points and folds.</summary>
    private bool Retraces(Trace trace)
    {
        // Distinct branches can end at one point only if it is singular.
        static bool IsRegular(BranchPoint end) => end.Eigenvalues.Min(value => value.Magnitude) > NearlySingular * end.Eigenvalues.Max(value => value.Magnitude);
        static IEnumerable<BranchPoint> Signposts(Trace t) =>
            t.Landmarks.Where(mark => mark.Kind != SpecialKind.BP).Select(mark => mark.Point).Concat(new[] { t.Stops[0].Point, t.Stops[^1].Point }.Where(IsRegular));
        bool Same(BranchPoint a, BranchPoint b) => Math.Abs(a.Parameters[0] - b.Parameters[0]) < RootFinder.SameRoot * problem.Ranges[0].Width
            && Vectors.ScaledDistance(a.State.AsSpan(), b.State.AsSpan(), problem.Scales) < RootFinder.SameRoot;

        return Traces.Any(known => !known.Failed && Signposts(trace).Any(point => Signposts(known).Any(other => Same(point, other))));
    }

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
