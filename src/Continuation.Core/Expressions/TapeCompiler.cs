namespace Continuation.Expressions;

/// <summary>
/// Turns expressions into a tape. It hoists what depends on parameters alone, fuses each product that only one sum reads,
/// computes cosh and sinh of one argument together, and reuses registers so that a batch stays in the first-level cache.
/// </summary>
internal sealed class TapeCompiler(int nodeCount)
{
    // Operations are reordered only within runs of so many, which keeps the registers few.
    private const int Window = 128;

    // By each node's serial number. Register 0 is a variable's or the time's, so for an operation it means none yet.
    private readonly int[] registers = new int[nodeCount], readsLeft = new int[nodeCount];
    private readonly Stack<int> spare = [];
    private int registerCount;

    public static Tape Compile(Node[] results, int variableCount, int directionCount = 0) =>
        new TapeCompiler(results.Select(result => result.Serial + 1).Append(0).Max()).Build(results, variableCount, directionCount);

    private Tape Build(Node[] results, int variableCount, int directionCount)
    {
        List<Node> order = Walk.InOrder(results);
        foreach (Node node in order)
            CountReads(node.Operands);
        CountReads(results); // Never released, so results keep their registers.

        int steadyStart = registerCount = variableCount + 1 + directionCount;
        List<Node> leaves = order.FindAll(node => node.Op is Op.Constant or Op.Parameter);
        foreach (Node leaf in leaves)
            registers[leaf.Serial] = registerCount++;
        var setup = new List<Instruction>();
        var varying = new List<Node>();
        foreach (Node node in order)
        {
            if (node.Op is Op.Variable or Op.Time or Op.Direction)
                registers[node.Serial] = node.Op == Op.Variable ? node.Index : node.Op == Op.Time ? variableCount : variableCount + 1 + node.Index;
            else if (!node.IsParametric)
                varying.Add(node);
            else if (node.Operands.Length > 0)
                setup.Add(Emit(node.Op, node, node.Operands));
        }

        int steadyEnd = registerCount;
        Instruction[] body = Schedule(Interleaved(varying));
        return new Tape
        {
            VariableCount = variableCount,
            SteadyStart = steadyStart,
            SteadyEnd = steadyEnd,
            RegisterCount = registerCount,
            Leaves = [.. leaves],
            Setup = [.. setup],
            Body = body,
            Columns = results is [var first, ..] ? first.Graph.Columns : new(),
            Results = Array.ConvertAll(results, result => registers[result.Serial]),
        };
    }

    /// <summary>A formula's operations each wait for the one before. Sorted by depth, those of several formulas overlap in the processor.</summary>
    private List<Node> Interleaved(List<Node> varying)
    {
        Node[] nodes = [.. varying];
        int[] depths = new int[nodeCount], keys = new int[Window];
        for (int first = 0; first < nodes.Length; first += Window)
        {
            Span<Node> run = nodes.AsSpan(first, Math.Min(Window, nodes.Length - first));
            for (int k = 0; k < run.Length; k++)
            {
                int depth = first;
                foreach (Node operand in run[k].Operands)
                    depth = Math.Max(depth, depths[operand.Serial]);
                depths[run[k].Serial] = depth + 1;
                keys[k] = ((depth - first) * Window) + k;
            }
            keys.AsSpan(0, run.Length).Sort();
            for (int k = 0; k < run.Length; k++)
                run[k] = varying[first + (keys[k] % Window)];
        }
        return [.. nodes];
    }

    private Instruction[] Schedule(List<Node> varying)
    {
        var fused = new HashSet<Node>();
        var hyperbolic = new Dictionary<Node, List<Node>>();
        foreach (Node node in varying)
        {
            if (node.Op is Op.Add or Op.Subtract && Array.FindLast(node.Operands, IsFusable) is { } product)
                fused.Add(product);
            if (node.Op is Op.Cosh or Op.Sinh && !hyperbolic.TryAdd(node.A, [node]))
                hyperbolic[node.A].Insert(node.Op == Op.Cosh ? 0 : 1, node);
        }

        var body = new List<Instruction>();
        foreach (Node node in varying)
        {
            if (fused.Contains(node) || registers[node.Serial] > 0)
                continue;
            if (node.Op is Op.Cosh or Op.Sinh && hyperbolic[node.A] is [var cosh, var sinh])
                body.Add(Emit(Op.CoshAndSinh, cosh, [node.A, node.A]) with { C = Allocate(sinh) });
            else if (node.Op is Op.Add or Op.Subtract && fused.Contains(node.B))
                body.Add(Emit(node.Op == Op.Add ? Op.MultiplyAdd : Op.SubtractProduct, node, [node.B.A, node.B.B, node.A]));
            else if (node.Op is Op.Add or Op.Subtract && fused.Contains(node.A))
                body.Add(Emit(node.Op == Op.Add ? Op.MultiplyAdd : Op.MultiplySubtract, node, [node.A.A, node.A.B, node.B]));
            else
                body.Add(Emit(node.Op, node, node.Operands));
        }

        return [.. body];
    }

    private bool IsFusable(Node node) => node.Op == Op.Multiply && !node.IsParametric && readsLeft[node.Serial] == 1;

    private void CountReads(Node[] nodes)
    {
        foreach (Node node in nodes)
            readsLeft[node.Serial]++;
    }

    // The result may take the register of an operand, since every operation reads an item before it writes it.
    private Instruction Emit(Op op, Node result, ReadOnlySpan<Node> operands)
    {
        Span<int> read = [0, 0, 0];
        for (int i = 0; i < operands.Length; i++)
        {
            Node operand = operands[i];
            read[i] = registers[operand.Serial];
            if (--readsLeft[operand.Serial] == 0 && !operand.IsParametric && operand.Operands.Length > 0)
                spare.Push(read[i]);
        }

        return new Instruction(op, Allocate(result), read[0], read[1], read[2]);
    }

    private int Allocate(Node node) => registers[node.Serial] = spare.Count > 0 ? spare.Pop() : registerCount++;
}
