using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;

namespace Continuation.Search;

/// <summary>
/// Looks for the equilibria at the field's present parameters: by deflated Newton from the initial values, from hints and from seeded random
/// starts; on each face where a population is absent; block by block; along curves through known roots, and at their images; and at
/// last by homotopy and simulation. No search of this kind can promise to find them all.
/// </summary>
internal sealed class EquilibriumSearch(Model model, VectorField field, double[] scales, CancellationToken cancellation)
{
    // Periodic models have equilibria without end.
    public const int MostRoots = 200;

    private const int ThoroughStarts = 200, MostCentres = 8, MostSimulationSteps = 3000;
    private const double SimulationTolerance = 1e-4;

    private readonly RootFinder finder = new(field, scales);
    private readonly RandomStates states = new(scales);
    private readonly double[] initial = [.. model.InitialValues];
    private Structure? structure;
    private int draws, turn;

    /// <summary>Whether the form of the equations is used too. It costs several times as much as the random starts.</summary>
    public bool IsThorough { get; set; } = true;

    /// <summary>States to start from, such as the equilibria at other values of the parameters.</summary>
    public IEnumerable<double[]> Hints { get; set; } = [];

    /// <summary>Found on first use, at the field's parameters then.</summary>
    private Structure Structure => structure ??= new(@field, scales);

    /// <summary>All equilibria that a thorough search finds at the model's own values, in order of their first variable.</summary>
    public static IReadOnlyList<BranchPoint> All(Model model, CancellationToken cancellation)
    {
        Requirements.Check(model);
        VectorField field = model.Field();
        MemoryNeed.Check(field, cycles: false);
        double[] scales = VariableScales.Estimate(model, field, [[]]);
        var search = new EquilibriumSearch(model, field, scales, cancellation);
        List<double[]> roots = [];
        foreach (double[] root in search.Beyond(roots, ThoroughStarts, () => true))
            roots.Add(root);

        var eigenvalues = new EigenvalueBounds(field);
        return [.. roots.OrderBy(root => root[0]).Select(root => eigenvalues.At(root, scales, () => null)?.ToPoint(root)).OfType<BranchPoint>()];
    }

    /// <summary>Newton's method alone, from a good guess.</summary>
    public double[]? Polish(double[] guess) => finder.Find(guess);

    /// <summary>
    /// Roots that are not in the list, one at a time; the caller adds each that is isolated. The slower methods are used for
    /// as long as the caller insists.
    /// </summary>
    public IEnumerable<double[]> Beyond(List<double[]> known, int randomStarts, Func<bool> triesHarder)
    {
        foreach (double[] start in Starts(known, randomStarts, triesHarder))
        {
            // In a large model, making the next start may take a while.
            if (cancellation.IsCancellationRequested)
                yield break;

            // A start that is a known root already is often offered by the structure, and has no deflated step.
            if (known.Exists(root => Vectors.ScaledDistance(root, start, scales) < RootFinder.SameRoot))
                continue;

            // Each root that the caller adds is deflated, and the same start is tried again.
            for (int count = -1; known.Count > count && known.Count < MostRoots && !cancellation.IsCancellationRequested;)
            {
                count = known.Count;
                if (finder.Find(start, known) is { } root)
                    yield return root;
            }
        }
    }

    private IEnumerable<double[]> Starts(List<double[]> known, int randomStarts, Func<bool> triesHarder)
    {
        yield return initial;
        foreach (double[] hint in Hints)
            yield return hint;
        for (int k = 0; k < randomStarts; k++)
            yield return states.Scatter(k % 4 < 2 || known.Count == 0 ? initial : known[k / 4 % Math.Min(known.Count, MostCentres)], draws++);
        if (IsThorough && !cancellation.IsCancellationRequested)
        {
            foreach (double[] guess in ByStructure(known, Math.Max(2, randomStarts / 4)))
                yield return guess;
        }
        if (triesHarder())
        {
            foreach (double[] guess in new NewtonHomotopy(field, scales).Guesses(initial, cancellation))
                yield return guess;
        }
        if (triesHarder() && !cancellation.IsCancellationRequested)
            yield return Simulate();
    }

    private IEnumerable<double[]> ByStructure(List<double[]> known, int starts)
    {
        for (int k = 0; k < starts; k++)
            yield return states.ScatterInLogarithms(initial);
        foreach (int[] face in Structure.Faces)
        {
            double[] onFace = [.. initial];
            Array.ForEach(face, i => onFace[i] = 0);
            foreach (double[] root in Partial(onFace, [.. Enumerable.Range(0, initial.Length).Except(face)], starts))
                yield return root;
        }

        // Each root of the earlier blocks is continued by each root of the next.
        List<double[]> partial = [initial];
        foreach (int[] block in Structure.Blocks is [_, _, ..] ? Structure.Blocks : [])
            partial = [.. partial.SelectMany(state => Partial(state, block, 2 * starts)).Take(MostRoots)];
        foreach (double[] root in partial.Where(state => state != initial))
            yield return root;

        // A long search tries every variable's curve through every root. Short ones, at many values, take turns with those that matter less.
        bool isLong = starts > MostCentres;
        int[] others = Structure.ByInfluence[1..];
        int[] variables = isLong ? [.. Structure.ByInfluence.Take(MostCentres)]
            : [turn % 3 < 2 || others.Length == 0 ? Structure.ByInfluence[0] : others[turn / 3 % others.Length]];
        var curves = new NewtonHomotopy(field, scales);
        for (int k = 0; k < Math.Min(known.Count, isLong ? MostCentres : 1); k++)
        {
            foreach (double[] guess in variables.SelectMany(variable => curves.Along(variable, known[(k + turn) % known.Count], cancellation)))
                yield return guess;
        }
        turn++;

        for (int k = 0; k < known.Count; k++)
        {
            foreach (Symmetry symmetry in Structure.Symmetries)
                yield return symmetry.Image(known[k]);
        }
    }

    /// <summary>The roots of some variables' own equations, while the others keep their values in a state.</summary>
    private List<double[]> Partial(double[] state, int[] variables, int starts)
    {
        List<double[]> roots = [];
        var partial = new RootFinder(field, scales) { Only = variables };
        for (int k = 0; k <= starts && !cancellation.IsCancellationRequested; k++)
        {
            double[] scattered = k == 0 ? state
                : k % 2 == 0 ? states.Scatter(initial, draws++)
                : states.ScatterInLogarithms(initial);
            double[] start = [.. state];
            Array.ForEach(variables, i => start[i] = scattered[i]);
            while (roots.Count < MostCentres && partial.Find(start, roots) is { } root)
                roots.Add(root);
        }
        return roots;
    }

    private double[] Simulate()
    {
        var integrator = new Integrator(field, scales, SimulationTolerance);
        integrator.Start(0, initial);
        for (int steps = 0; steps < MostSimulationSteps && !cancellation.IsCancellationRequested; steps++)
        {
            if (!integrator.Step(double.PositiveInfinity))
                break;
        }
        return integrator.State.ToArray();
    }
}
