using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Summaries;

/// <summary>Puts the simulated attractors into words. Neighbouring checks that found the same kind make one stretch.</summary>
internal static class SimulatedStretches
{
    // A map is checked so densely that every window would break a stretch. Those narrower than this share of the range do not.
    private const double NarrowWindow = 0.05;

    private const int MostNamed = 6;

    public static IEnumerable<string> Lines(Diagram diagram) => Stretches(diagram)
        .OrderBy(stretch => stretch[0].Parameters[0])
        .Select(stretch => Describe(diagram.Ranges[0].Name, stretch, diagram.Model.IsMap));

    private static List<List<Attractor>> Stretches(Diagram diagram)
    {
        double[] checks = [.. diagram.CheckedAt.Union(diagram.Attractors.Select(attractor => attractor.Parameters[0])).Order()];
        int Check(Attractor attractor) => Array.BinarySearch(checks, attractor.Parameters[0]);

        // A short check names no attractor, so it breaks a stretch only where something else is known to be there.
        double[] occupied = [.. diagram.Branches.SelectMany(branch => branch.Points).Where(point => point.Stable).Select(point => point.Parameters[0])
            .Concat(diagram.Attractors.Select(attractor => attractor.Parameters[0]))];
        bool Adjoin(Attractor last, Attractor next) => Check(next) <= Check(last) + 1
            || !Array.Exists(occupied, value => last.Parameters[0] < value && value < next.Parameters[0])
            || (diagram.Model.IsMap && Scale.Share(diagram.Ranges[0], last.Parameters[0], next.Parameters[0]) < NarrowWindow);
        List<List<Attractor>> stretches = [];
        foreach (Attractor attractor in diagram.Attractors.OrderBy(attractor => attractor.Kind).ThenBy(Check))
        {
            if (stretches is not [.., [.., var last]] || last.Kind != attractor.Kind || !Adjoin(last, attractor))
                stretches.Add([]);
            stretches[^1].Add(attractor);
        }

        return stretches;
    }

    private static string Describe(string parameter, List<Attractor> stretch, bool ofMap)
    {
        double[] values = [.. stretch.Select(attractor => attractor.Parameters[0]).Distinct()];
        string place = values is [var only]
            ? $"{parameter} = {Digits.Show(only, 7)}"
            : $"{parameter} from {Digits.Show(values[0], 7)} to {Digits.Show(values[^1], 7)}, at {values.Length} values";
        double[] exponents = [.. stretch.SelectMany(attractor => attractor.Lyapunov.Take(1)).Where(double.IsFinite)];
        return $"{place}: " + stretch[0].Kind switch
        {
            AttractorKind.Chaotic when exponents.Length > 0 =>
                $"chaos, with a Lyapunov exponent of {(exponents.Length > 1 ? "up to" : "about")} {Digits.Within(exponents.Max(), 0, 2)}",
            AttractorKind.Chaotic => "chaos",
            AttractorKind.Quasiperiodic when ofMap => "quasi-periodic motion on an invariant curve",
            AttractorKind.Periodic when ofMap => "stable periodic points that are on no branch; --doublings follows more of a cascade",
            AttractorKind.Quasiperiodic => "quasi-periodic motion on a torus",
            AttractorKind.Periodic => "a stable cycle that is on no branch",
            AttractorKind.Continuum => "rest on a continuum of equilibria, at a state that depends on the initial values",
            AttractorKind.Equilibrium => "rest at a state that no branch shows as stable",
            AttractorKind.Unbounded => $"{Growing(stretch)} without bound",
            _ => "undecided: the solution had not settled by the end of a long run",
        };
    }

    private static string Growing(List<Attractor> stretch) => stretch.SelectMany(attractor => attractor.Growing).Distinct().ToArray() switch
    {
        [] => "solutions grow",
        [var only] => $"{only} grows",
        { Length: > MostNamed } names => $"{string.Join(", ", names[..(MostNamed - 1)])} and {names.Length - MostNamed + 1} more variables grow",
        var names => $"{string.Join(", ", names[..^1])} and {names[^1]} grow",
    };
}
