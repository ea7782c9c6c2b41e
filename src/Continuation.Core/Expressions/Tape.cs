namespace Continuation.Expressions;

/// <summary>One step of a tape, on register numbers. <see cref="Op.CoshAndSinh"/> writes its second result to C.</summary>
internal readonly record struct Instruction(Op Op, int Result, int A, int B, int C);

/// <summary>
/// Expressions as straight-line code; immutable. Registers hold, in order: the variables, the time, the direction, the
/// steady values (constants, parameters and what follows from them) and temporaries.
/// </summary>
internal sealed class Tape
{
    public required int VariableCount { get; init; }

    /// <summary>The first steady register.</summary>
    public required int SteadyStart { get; init; }

    /// <summary>The first temporary register.</summary>
    public required int SteadyEnd { get; init; }

    public required int RegisterCount { get; init; }

    /// <summary>The constants and parameters, in the order of their registers from <see cref="SteadyStart"/>.</summary>
    public required Node[] Leaves { get; init; }

    /// <summary>Computes the other steady values, whenever the parameters have changed.</summary>
    public required Instruction[] Setup { get; init; }

    public required Instruction[] Body { get; init; }

    /// <summary>
    /// What one run costs on the work meter. A transcendental function counts for many steps of arithmetic.
    /// </summary>
    public int Cost => field > 0 ? field : field = 10 + Results.Length + Body.Sum(step => step.Op switch
    {
        Op.Add or Op.Subtract or Op.Multiply or Op.MultiplyAdd or Op.MultiplySubtract or Op.SubtractProduct => 3,
        Op.Divide or Op.Sqrt or Op.Saturate or Op.StrongZeroProduct or Op.Abs or Op.Min or Op.Max or Op.Less or Op.LessOrEqual => 6,
        _ => 35,
    });

    /// <summary>The register of each result.</summary>
    public required int[] Results { get; init; }

    public required Columns Columns { get; init; }

    /// <summary>Fills the steady registers.</summary>
    public void Prepare(ReadOnlySpan<double> parameters, Span<double> registers)
    {
        for (int i = 0; i < Leaves.Length; i++)
            registers[SteadyStart + i] = Leaves[i].IsConstant ? Leaves[i].Value : parameters[Leaves[i].Index];
        ScalarMachine.Execute(Setup, registers, Columns);
    }
}
