using Continuation.Cycles.Floquet;
using Continuation.Maps;

namespace Continuation.Search;

/// <summary>The fixed points of a map f are the equilibria of x' = f(x) - x, with the same eigenvectors, and multipliers greater by 1.</summary>
internal static class FixedPointCensus
{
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
        bool isMultiple = root.Type == Linearization.NonHyperbolic && root.Eigenvalues.Any(value => value.Magnitude < Math.Sqrt(Linearization.RootOfRounding));
        return new(root.State, isMultiple ? root.Type : TypeOf(spectrum))
        {
            Eigenvalues = [.. modes.Select(mode => mode.Multiplier)],
            Eigenvectors = [.. modes.Select(mode => mode.Vector)],
        };
    }

    private static string TypeOf(FloquetSpectrum spectrum)
    {
        static bool Turns(Multiplier multiplier) => Math.Abs(Math.Sin(multiplier.Argument)) > Linearization.RootOfRounding;

        if (!spectrum.IsClear)
            return spectrum.Modes.All(mode => !mode.IsClear) && spectrum.Multipliers.All(Turns) ? "center" : Linearization.NonHyperbolic;
        Multiplier[] leading = [.. spectrum.Multipliers.GroupBy(m => m.LogModulus > 0).Select(side => side.MinBy(m => Math.Abs(m.LogModulus)))];
        return Linearization.HyperbolicType(isSaddle: leading.Length == 2, isUnstable: spectrum.Unstable > 0, Array.Exists(leading, Turns));
    }
}
