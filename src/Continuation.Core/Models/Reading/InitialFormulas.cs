using System.Collections.Immutable;
using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>The initial values that <c>#: initial x=formula</c> ties to the parameters, by the names of their variables.</summary>
/// <param name="Formulas">Each reads parameters only.</param>
/// <param name="Released">The variables that have since been given a number, which they keep.</param>
internal sealed record InitialFormulas(ImmutableDictionary<string, Node> Formulas, ImmutableHashSet<string> Released)
{
    // A number in the text and the value of its formula may differ by this much through rounding.
    private const double Rounding = 1e-9;

    public static InitialFormulas None { get; } = new(ImmutableDictionary<string, Node>.Empty, []);

    public static InitialFormulas Read(IEnumerable<Snippet> lines, Definitions definitions, Binder binder)
    {
        var formulas = ImmutableDictionary.CreateBuilder<string, Node>();
        foreach (Snippet line in lines)
        {
            int equals = line.Find("=");
            if (equals == line.Length || definitions.Find(line[..equals].Text.Trim()) is not { Role: Role.Variable } variable
                || Bind(line[(equals + 1)..], binder) is not { } formula)
            {
                line.Warn($"{line.Quoted} is ignored: "
                    + "expected VARIABLE=FORMULA, with a formula in the parameters that has a finite value.");
                continue;
            }

            double value = binder.Evaluate(formula), written = binder.ValueOf(variable);
            if (variable.Initial is not null && Math.Abs(value - written) > Rounding * Math.Abs(value))
                line.Warn($"This makes {variable.Name.Quoted} start at {NumberText.Show(value)}; "
                    + $"XPPAUT would start it at {NumberText.Show(written)}.");
            (variable.Value, formulas[variable.Title]) = (value, formula);
        }

        return new(formulas.ToImmutable(), []);
    }

    public InitialFormulas Release(IEnumerable<string> variables) =>
        Formulas.IsEmpty ? this : this with { Released = Released.Union(variables) };

    /// <summary>The initial values at other values of the parameters.</summary>
    /// <exception cref="InputException">One is not finite.</exception>
    public ImmutableArray<double> At(ImmutableArray<double> parameters, ImmutableArray<string> variables, ImmutableArray<double> initial)
    {
        double ValueOf(string name, double current)
        {
            if (Released.Contains(name) || !Formulas.TryGetValue(name, out Node? formula))
                return current;
            double value = Walk.Value(formula, leaf => parameters[leaf.Index]);
            return double.IsFinite(value)
                ? value
                : throw new InputException($"With these parameters the formula for the initial value of {name} is not finite.");
        }

        return Formulas.IsEmpty ? initial : [.. variables.Zip(initial, ValueOf)];
    }

    private static Node? Bind(Snippet text, Binder binder)
    {
        try
        {
            return binder.Bind(text) is { IsParametric: true } formula && double.IsFinite(binder.Evaluate(formula)) ? formula : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
