using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>The tapes of some formulas for one choice of free parameters. Each is compiled on first use; threads share them.</summary>
internal sealed class CompiledField(Equations equations, Node[] formulas, int[] free)
{
    public const int HighestDegree = 3;

    // The pattern does not show a variable that acts only through a step, so sets are used only where single probes would be slow.
    private const int ProbedSinglyUpTo = 100;

    private readonly Tape?[] taylor = new Tape?[HighestDegree + 1];
    private Node[]? robust;
    private bool? mayRepeat;
    private Tape? linearization;
    private Tape? switches;
    private Tape? denominators;
    private Tape? jacobianChange;
    private Node[] entries = [];
    private ImmutableArray<(int Row, int Column)> pattern;

    public Equations Equations => equations;

    public int Dimension => equations.Variables.Length;

    public int FormulaCount => formulas.Length;

    public bool UsesTime { get; } = Array.Exists(formulas, formula => formula.DependsOn(Uses.Time));

    /// <summary>Whether some formula has an operation that could make it periodic in a variable.</summary>
    public bool MayRepeat => mayRepeat ??= Walk.InOrder(formulas)
        .Any(node => node.Op is Op.Sin or Op.Cos or Op.Tan or Op.Mod or Op.Floor or Op.Entry && node.DependsOn(Uses.State));

    public ReadOnlySpan<int> Free => free;

    /// <summary>The formulas, then the entries of <see cref="Pattern"/>.</summary>
    public Tape Linearization => Once(ref linearization, static self => self.CompileLinearization());

    /// <summary>The derivatives of the entries of <see cref="Pattern"/> along a direction.</summary>
    public Tape JacobianChange => Once(ref jacobianChange, static self => self.CompileJacobianChange());

    public Tape Switches => Once(ref switches, static self => self.CompileSwitches());

    /// <summary>The factors at whose zeros the formulas may have poles.</summary>
    public Tape Denominators => Once(ref denominators, static self => self.CompileDenominators());

    public ImmutableArray<(int Row, int Column)> Pattern
    {
        get
        {
            _ = Linearization;
            return pattern;
        }
    }

    /// <summary>The pattern of the derivatives by the variables, if there are as many formulas.</summary>
    public Sparsity Sparsity => field ??= new(Dimension, Pattern.Where(entry => entry.Column < Dimension));

    /// <summary>For each entry of <see cref="Pattern"/>, its slot in <see cref="Sparsity"/>; -1 for a derivative by a parameter.</summary>
    public int[] Slots => field ??= [.. Pattern.Select(entry => entry.Column < Dimension ? Sparsity.Slot(entry.Row, entry.Column) : -1)];

    public int[][] ProbeSets => field ??= Dimension <= ProbedSinglyUpTo
        ? [.. Enumerable.Range(0, Dimension).Select(i => new[] { i })]
        : Sparsity.IndependentSets();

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

        (pattern, entries) = (places.ToImmutable(), [.. results[Robust.Length..]]);
        return TapeCompiler.Compile([.. results], Dimension);
    }

    private Tape CompileJacobianChange()
    {
        _ = Linearization;
        return TapeCompiler.Compile(Derivatives.Along(entries, DirectionOf), Dimension, Dimension + free.Length);
    }

    private Node? DirectionOf(Node leaf) => ColumnOf(leaf) is >= 0 and int column ? leaf.Graph.Direction(column) : null;

    private Tape CompileTaylor(int degree)
    {
        var results = new List<Node>(Robust);
        Node[] derivatives = Robust;
        double factorial = 1;
        for (int order = 1; order <= degree; order++)
        {
            derivatives = Derivatives.Along(derivatives, DirectionOf);
            factorial *= order;
            foreach (Node derivative in derivatives)
                results.Add(1 / factorial * derivative);
        }

        return TapeCompiler.Compile([.. results], Dimension, degree == 0 ? 0 : Dimension + free.Length);
    }

    private Tape CompileDenominators()
    {
        static IEnumerable<Node> Of(Node node) => node.Op switch
        {
            Op.Divide => new Product(node.B).Factors.Select(factor => factor.Base.Op == Op.Power ? factor.Base.A : factor.Base),
            Op.Power when !(node.B.IsConstant && node.B.Value > 0) => [node.A],
            Op.Tan => [node.A.Apply(Op.Cos)],
            _ => [],
        };

        IEnumerable<Node> factors = Walk.InOrder(equations.WithoutRemovable(formulas)).SelectMany(Of);
        return TapeCompiler.Compile([.. factors.Where(node => !node.IsConstant).Distinct()], Dimension);
    }

    private Tape CompileSwitches()
    {
        Node[] moving = Array.FindAll(Switching.Of(formulas), value => !value.IsParametric || Walk.InOrder(value).Exists(node => ColumnOf(node) >= 0));

        // A clock that stands still at the edges of pulses has smoothed them.
        if (equations.Reading?.TimeRate is not null)
            moving = Array.FindAll(moving, value => Walk.InOrder(value).Exists(node => node.Op == Op.Variable && node.Index < Dimension - 2));
        return TapeCompiler.Compile(equations.MakeRobust(moving), Dimension);
    }
}
