using System.Collections.Immutable;
using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>The tapes of some formulas for one choice of free parameters. Each is compiled on first use; threads share them.</summary>
internal sealed class CompiledField(Equations equations, Node[] formulas, int[] free)
{
    public const int HighestDegree = 3;

    private readonly Tape?[] taylor = new Tape?[HighestDegree + 1];
    private Node[]? robust;
    private Tape? linearization;
    private Tape? switches;
    private ImmutableArray<(int Row, int Column)> pattern;

    public Equations Equations => equations;

    public int Dimension => equations.Variables.Length;

    public int FormulaCount => formulas.Length;

    public ReadOnlySpan<int> Free => free;

    /// <summary>The formulas, then the entries of <see cref="Pattern"/>.</summary>
    public Tape Linearization => Once(ref linearization, static self => self.CompileLinearization());

    public Tape Switches => Once(ref switches, static self => self.CompileSwitches());

    public ImmutableArray<(int Row, int Column)> Pattern
    {
        get
        {
            _ = Linearization;
            return pattern;
        }
    }

    private Node[] Robust => robust ??= equations.MakeRobust(formulas);

    /// <summary>The formulas, then their Taylor coefficients of each degree up to this one.</summary>
    public Tape Taylor(int degree)
    {
        lock (equations.Graph)
            return taylor[degree] ??= CompileTaylor(degree);
    }

    private Tape Once(ref Tape? tape, Func<CompiledField, Tape> compile)
    {
        if (Volatile.Read(ref tape) is { } ready)
            return ready;
        lock (equations.Graph)
        {
            Volatile.Write(ref tape, tape ?? compile(this));
            return tape;
        }
    }

    private int ColumnOf(Node leaf) => leaf.Op switch
    {
        Op.Variable => leaf.Index,
        Op.Parameter when Array.IndexOf(free, leaf.Index) is >= 0 and int place => Dimension + place,
        _ => -1,
    };

    private Tape CompileLinearization()
    {
        Derivatives.Partial[][] rows = Derivatives.Gradients(Robust, ColumnOf);
        var results = new List<Node>(Robust);
        var places = ImmutableArray.CreateBuilder<(int, int)>();
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (Derivatives.Partial partial in rows[row])
            {
                results.Add(partial.Value);
                places.Add((row, partial.Column));
            }
        }

        pattern = places.ToImmutable();
        return TapeCompiler.Compile([.. results], Dimension);
    }

    private Tape CompileTaylor(int degree)
    {
        var results = new List<Node>(Robust);
        Node[] derivatives = Robust;
        double factorial = 1;
        for (int order = 1; order <= degree; order++)
        {
            derivatives = Derivatives.Along(derivatives, node => ColumnOf(node) is >= 0 and int column ? node.Graph.Direction(column) : null);
            factorial *= order;
            foreach (Node derivative in derivatives)
                results.Add(1 / factorial * derivative);
        }

        return TapeCompiler.Compile([.. results], Dimension, degree == 0 ? 0 : Dimension + free.Length);
    }

    private Tape CompileSwitches()
    {
        Node[] moving = Array.FindAll(Switching.Of(formulas), value => !value.IsSteady || Walk.InOrder(value).Exists(node => ColumnOf(node) >= 0));

        // A clock that stands still at the edges of pulses has smoothed them.
        if (equations.Reading?.Pace is not null)
            moving = Array.FindAll(moving, value => Walk.InOrder(value).Exists(node => node.Op == Op.Variable && node.Index < Dimension - 2));
        return TapeCompiler.Compile(equations.MakeRobust(moving), Dimension);
    }
}
