using Continuation.Cycles.Floquet;
using Continuation.Maps;

namespace Continuation.Search;

/// <summary>The fixed points of a map f are the equilibria of x' = f(x) - x, with the same eigenvectors, and multipliers greater by 1.</summary>
internal static class FixedPointCensus
{
    // Rounding leaves a double root uncertain by the square root of the machine precision, and a real double multiplier complex by as much.
    private const double RootOfRounding = 1e-7;

    public static IEnumerable<Equilibrium> Take(Model map, CancellationToken cancellation)
    {
        Model displacement = MapProblem.CheckedDisplacement(map);
        var linearization = new Linearization(displacement);
        var bounds = new MultiplierBounds(map.Field(), displacement.Field().NaturalScales());
        IReadOnlyList<BranchPoint> roots = EquilibriumSearch.All(displacement, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return roots.Select(root => Classify(linearization.Classify([.. root.State]), bounds));
    }

    private static Equilibrium Classify(Equilibrium root, MultiplierBounds bounds)
    {
        double[] state = [.. root.State];
        if (root.Eigenvalues.IsEmpty || bounds.At(state, () => null) is not { } spectrum)
            return root;
        var modes = root.Eigenvalues.Zip(root.Eigenvectors, (value, vector) => (Multiplier: value + 1, Vector: vector))
            .OrderByDescending(mode => mode.Multiplier.Magnitude).ThenByDescending(mode => mode.Multiplier.Imaginary).ToArray();

        // The uncertainty of a multiple root shows in the verdict on f(x) - x, and puts a multiplier at 1.
        bool isMultiple = root.Type == "non-hyperbolic" && root.Eigenvalues.Any(value => value.Magnitude < Math.Sqrt(RootOfRounding));
        return new(root.State, isMultiple ? root.Type : TypeOf(spectrum))
        {
            Eigenvalues = [.. modes.Select(mode => mode.Multiplier)],
            Eigenvectors = [.. modes.Select(mode => mode.Vector)],
        };
    }

    private static string TypeOf(FloquetSpectrum spectrum)
    {
        static bool Turns(Multiplier multiplier) => Math.Abs(Math.Sin(multiplier.Argument)) > RootOfRounding;

        if (!spectrum.IsClear)
            return spectrum.Modes.All(mode => !mode.IsClear) && spectrum.Multipliers.All(Turns) ? "center" : "non-hyperbolic";
        Multiplier[] leading = [.. spectrum.Multipliers.GroupBy(m => m.LogModulus > 0).Select(side => side.MinBy(m => Math.Abs(m.LogModulus)))];
        bool spirals = Array.Exists(leading, Turns);
        return leading.Length == 2
            ? (spirals ? "saddle-focus" : "saddle") : $"{(spectrum.Unstable > 0 ? "unstable" : "stable")} {(spirals ? "focus" : "node")}";
    }
}
