using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>Searches values across the range for equilibria that no known branch has.</summary>
internal sealed class RootSearch
{
    public static readonly Cause BeyondPole = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.None,
        "Equilibria beyond a pole of the equations, which no solution from the initial values crosses, are left out. "
        + "To see them, start there: "
        + "--init {detail}.");

    public static readonly Cause Copies = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.Always,
        "The equations are periodic in a variable. Copies of the equilibria are left out, "
        + "and rotations are not followed as cycles.");

    public static readonly Cause TooManyRoots = new(
        DiagnosticCode.BudgetSpent,
        Impact.Always,
        $"At {{place}} there are more than {EquilibriumSearch.MostRoots} equilibria, and the search for them stopped.");

    private const int Values = 12;
    private const int ValuesPerDecade = 4;
    private const int StartsPerValue = 4;
    private const double Inset = 7.3e-4;

    // A model of at most so many variables gets twice the values, and every other one is searched thoroughly.
    private const int SmallModel = 12;

    // Each search also starts from one point of so many known branches.
    private const int MostHints = 3;

    // That point is a prime number of points further than the last search's.
    private const int Stride = 37;

    // A message gives so many variables.
    private const int MostNamed = 6;

    private readonly Problem problem;
    private readonly Agenda agenda;
    private readonly Roots roots;
    private readonly VectorField field;
    private readonly EquilibriumSearch search;
    private readonly bool findsAll, isFull;
    private bool hasMetPole;

    /// <param name="problem">The problem.</param>
    /// <param name="policy">Its policy.</param>
    /// <param name="agenda">Its agenda.</param>
    /// <param name="roots">The known branches.</param>
    /// <param name="findsAll">If false, the search ends with the first branch.</param>
    public RootSearch(Problem problem, Policy policy, Agenda agenda, Roots roots, bool findsAll)
    {
        (this.problem, this.agenda, this.roots, this.findsAll, isFull) =
            (problem, agenda, roots, findsAll, findsAll && !policy.IsSlice);
        field = problem.NewField();
        search = new(problem.Model, field, problem.Scales, problem.Cancellation);
    }

    private bool IsDone => !findsAll && roots.Branches.Count > 0;

    public void Plan()
    {
        bool isSmall = isFull && problem.Dimension <= SmallModel;
        foreach (var (index, value) in Slices.Of(problem, isSmall ? 2 * Values : Values, Inset, isFull ? ValuesPerDecade : 0).Index())
        {
            bool isThorough = findsAll && index % (isSmall ? 2 : Values / 2) == 0;
            agenda.Add(new(Stage.RootSearch, BranchPoint.Place(value), () => Search(value, index, isThorough)) { IsKnown = () => IsDone });
        }
    }

    /// <summary>If all roots lie beyond a pole, the initial values are on the wrong side of it.</summary>
    public void ProposeAcrossPoles()
    {
        if (!hasMetPole || !roots.StopsAtPoles || roots.Branches.Count > 0 || roots.OnContinua.Count > 0)
            return;
        roots.StopsAtPoles = false;
        Plan();
    }

    private Outcome Search(double value, int index, bool isThorough)
    {
        search.IsThorough = isThorough;
        double[] Hint(TracedBranch branch) => [.. branch.Vertices[index * Stride % branch.Vertices.Count].Point.State];
        search.Hints = [.. roots.Branches.TakeLast(isFull ? MostHints : 0).Select(Hint)];
        field.SetFree([value]);
        List<double[]> OnBranches() => [.. roots.Atlas.Sides.Where(side => Coverage.Spans(side, value))
            .Select(side => Coverage.StateAt(side, value)).Select(state => search.Polish(state) ?? state)];
        List<double[]> known = OnBranches();
        bool hasContinuum = false;
        bool TriesHarder() => !hasContinuum && !known.Exists(root => roots.IsWithinReach(root, value));
        foreach (double[] root in search.Beyond(known, StartsPerValue, TriesHarder))
        {
            Outcome outcome = Take([.. root, value], known);

            // Deflation would only find one point of a continuum after another.
            if (outcome.Reason?.Cause == Roots.Continuum)
                hasContinuum = true;
            else
                known.Add(root);
            if (IsDone)
                break;
            if (outcome == Outcome.Followed)
                known.AddRange([.. OnBranches().Where(state => !known.Exists(other => RootFinder.AreSame(state, other, problem.Scales)))]);
        }
        return known.Count < EquilibriumSearch.MostRoots
            ? Outcome.Followed
            : Outcome.Declined(TooManyRoots.At(BranchPoint.Place(value)));
    }

    private Outcome Take(double[] u, List<double[]> known)
    {
        double[] state = u[..^1];
        if (known.Exists(other => PeriodicCopies.AreCopies(field, state, other, problem.Scales)))
            return Decline(Copies.At(null), () => false);
        if (roots.IsWithinReach(state, u[^1]))
            return roots.FollowRoot(u);
        hasMetPole = true;
        bool IsOnBranch() => roots.Branches.Any(branch => roots.Atlas.SeemsToHold(branch, Roots.PointAt(u)));
        return Decline(BeyondPole.At(null, AsInitial(u)), () => !roots.StopsAtPoles || IsOnBranch());

        Outcome Decline(Note reason, Func<bool> isKnown)
        {
            agenda.Add(new(Stage.Equilibria, Roots.PointAt(u), () => Outcome.Declined(reason)) { IsKnown = isKnown });
            return Outcome.Declined(reason);
        }
    }

    private string AsInitial(double[] u) =>
        string.Join(" --init ", problem.Model.Variables.Take(MostNamed).Select((name, i) => FormattableString.Invariant($"{name}={u[i]:G4}")))
        + (problem.Dimension > MostNamed ? " and so on" : "");
}
