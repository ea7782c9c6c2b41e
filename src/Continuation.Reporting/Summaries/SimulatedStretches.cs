using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Summaries;

/// <summary>Puts the simulated attractors into words. Neighbouring checks that found the same kind make one stretch.</summary>
internal static class SimulatedStretches
{
    // A map is checked so densely that every window would break a stretch. Those narrower than this share of the range do not.
    private const double NarrowWindow = 0.05;

    // Beside stable branches, an attractor is followed in steps of the resolution. This many of those are one step.
    private const double Step = 1.1;

    private const int MostNamed = 4;

    public static IEnumerable<string> Lines(Diagram diagram) => Of(diagram)
        .OrderBy(stretch => stretch[0].Parameters[0])
        .Select(stretch => Describe(diagram.Ranges[0].Name, stretch, diagram.Model.IsMap));

    public static List<List<Attractor>> Of(Diagram diagram)
    {
        double[] checks = [.. diagram.CheckedAt.Union(diagram.Attractors.Select(attractor => attractor.Parameters[0])).Order()];
        int Check(Attractor attractor) => Array.BinarySearch(checks, attractor.Parameters[0]);

        // A short check names no attractor, so it breaks a stretch only where something else is known to be there.
        double[] occupied = [.. diagram.Branches.SelectMany(branch => branch.Points).Where(point => point.Stable).Select(point => point.Parameters[0])
            .Concat(diagram.Attractors.Select(attractor => attractor.Parameters[0]))];
        double bridged = diagram.Model.IsMap ? NarrowWindow : Step * (diagram.Resolution ?? 0);
        bool Adjoin(Attractor last, Attractor next) => Check(next) <= Check(last) + 1
            || !Array.Exists(occupied, value => last.Parameters[0] < value && value < next.Parameters[0])
            || Scale.Share(diagram.Ranges[0], last.Parameters[0], next.Parameters[0]) < bridged;
        List<List<Attractor>> stretches = [];
        foreach (Attractor attractor in diagram.Attractors.OrderBy(attractor => attractor.Kind).ThenBy(Check))
        {
            if (stretches is not [.., [.., var last]] || last.Kind != attractor.Kind || !Adjoin(last, attractor))
                stretches.Add([]);
            stretches[^1].Add(attractor);
        }

        return stretches;
    }

    /// <summary>What a stretch is, in a few words.</summary>
    public static string Name(List<Attractor> stretch, bool ofMap) => stretch[0].Kind switch
    {
        AttractorKind.Chaotic => "chaos",
        AttractorKind.Quasiperiodic => ofMap ? "quasi-periodic motion on an invariant curve" : "quasi-periodic motion on a torus",
        AttractorKind.Periodic => ofMap ? "stable periodic points that are on no branch" : "a stable cycle that is on no branch",
        AttractorKind.Continuum => "rest on a continuum of equilibria",
        AttractorKind.Equilibrium => "rest at a singular state",
        AttractorKind.Unbounded => $"{Growing(stretch)} without bound",
        _ => "undecided motion",
    };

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
            AttractorKind.Periodic when ofMap => $"{Name(stretch, ofMap)}; --doublings follows more of a cascade",
            AttractorKind.Continuum => $"{Name(stretch, ofMap)}, at a state that depends on the initial values",
            AttractorKind.Equilibrium => "rest at a state that no branch shows as stable",
            AttractorKind.Undecided => "undecided: the solution had not settled by the end of a long run",
            _ => Name(stretch, ofMap),
        };
    }

    private static string Growing(List<Attractor> stretch) => stretch.SelectMany(attractor => attractor.Growing).Distinct().ToArray() switch
    {
        [] => "solutions grow",
        [var only] => $"{only} grows",
        var names => $"{Words.Listed(names, MostNamed)} grow",
    };
}
