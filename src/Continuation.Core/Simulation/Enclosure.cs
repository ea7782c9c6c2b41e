using Continuation.Expressions;

namespace Continuation.Simulation;

/// <summary>Evaluates one formula along a step: at an instant, or as bounds over a stretch of time.</summary>
internal sealed class Enclosure
{
    private readonly StepCurve curve;
    private readonly double[] parameters;
    private readonly Instruction[] code;
    private readonly Columns columns;

    // Register 0 stays zero, for the operands that an operation does not have.
    private readonly Bounds[] registers;

    /// <summary>The parameters are read at each evaluation, so that events can change them.</summary>
    public Enclosure(Node formula, StepCurve curve, double[] parameters)
    {
        (this.curve, this.parameters, columns) = (curve, parameters, formula.Graph.Columns);
        List<Node> nodes = Walk.InOrder(formula);
        registers = new Bounds[nodes.Count + 1];
        var places = new Dictionary<Node, int>();
        var steps = new List<Instruction>();
        foreach (Node node in nodes)
        {
            int place = places[node] = places.Count + 1;
            if (node.IsConstant)
                registers[place] = Bounds.Point(node.Value);
            else
                steps.Add(new(node.Op, place, node.Operands.Length == 0 ? node.Index : Operand(0), Operand(1), Operand(2)));

            int Operand(int i) => i < node.Operands.Length ? places[node.Operands[i]] : 0;
        }
        code = [.. steps];
    }

    /// <summary>
    /// After an evaluation: the size of the terms if the formula is a sum, else its own size. Its rounding error is
    /// relative to that.
    /// </summary>
    public double TermSize => code is [.., { Op: Op.Add or Op.Subtract } sum]
        ? registers[sum.A].Magnitude + registers[sum.B].Magnitude
        : registers[^1].Magnitude;

    public double At(double time) => Over(time, time).Low;

    public Bounds Over(double from, double to)
    {
        foreach (Instruction step in code)
        {
            registers[step.Result] = step.Op switch
            {
                Op.Time => new(from, to),
                Op.Variable => curve.Over(step.A, from, to),
                Op.Parameter => Bounds.Point(parameters[step.A]),
                Op.Entry => registers[step.A].Entries(columns, registers[step.B].Low),
                Op.Multiply when step.A == step.B => registers[step.A].Square(),
                _ => Bounds.Apply(step.Op, registers[step.A], registers[step.B], registers[step.C]),
            };
        }
        return registers[^1];
    }
}
