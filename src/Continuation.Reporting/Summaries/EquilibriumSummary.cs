using System.Collections.Immutable;
using System.Numerics;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Summaries;

/// <summary>Equilibria as text and as JSON.</summary>
internal static class EquilibriumSummary
{
    // The eigenvectors of a larger model would fill the screen.
    private const int MostShownInFull = 8;

    public static IEnumerable<string> Lines(Model model, IReadOnlyList<Equilibrium> equilibria)
    {
        var (one, many, mode) = model.IsMap ? ("fixed point", "fixed points", "multiplier") : ("equilibrium", "equilibria", "eigenvalue");
        yield return $"{model.Name}: {equilibria.Count switch { 0 => $"no {one} found", 1 => $"1 {one}", int count => $"{count} {many}" }}";
        foreach (Equilibrium equilibrium in equilibria)
        {
            yield return "";
            string state = string.Join(", ", model.Variables.Zip(equilibrium.State, (name, value) => $"{name} = {Digits.Show(value + 0, 10)}"));
            yield return $"{equilibrium.Type} at {state}";
            bool inFull = model.Variables.Length <= MostShownInFull;
            var modes = equilibrium.Eigenvalues.Zip(equilibrium.Eigenvectors).Take(MostShownInFull);
            foreach (var (value, vector) in modes.Where(pair => pair.First.Imaginary >= 0))
            {
                string direction = inFull ? $" eigenvector ({string.Join(", ", vector.Select(component => Show(component, 5)))})" : "";
                yield return $"  {mode} {Show(value, 7),-30}{direction}".TrimEnd();
            }

            if (equilibrium.Eigenvalues.IsEmpty)
                yield return "  the equations have no finite derivative here";
            else if (!inFull)
                yield return $"  --json lists all the {mode}s and their vectors";
        }
    }

    public static void Write(Model model, Equilibrium equilibrium, JsonOutput json) => json.Object(() =>
    {
        json.Add("state", model.Variables, equilibrium.State);
        json.Add("type", equilibrium.Type);
        json.Add("stable", equilibrium.Stable);
        json.AddEigenvalues(equilibrium.Eigenvalues);
        if (model.IsMap)
            json.AddMultipliers(MapWords.InPolarForm(equilibrium.Eigenvalues));
        json.List("eigenvectors", equilibrium.Eigenvectors, vector => json.Row(() =>
        {
            json.Add("re", ImmutableArray.CreateRange(vector, component => component.Real));
            json.Add("im", ImmutableArray.CreateRange(vector, component => component.Imaginary));
        }));
    });

    // A conjugate pair is shown once, with both signs.
    private static string Show(Complex value, int digits) => value.Imaginary == 0
        ? Digits.Show(value.Real, digits)
        : $"{Digits.Show(value.Real, digits)} {(value.Imaginary > 0 ? '±' : '∓')} {Digits.Show(Math.Abs(value.Imaginary), digits)}i";
}
