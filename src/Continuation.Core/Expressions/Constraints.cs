namespace Continuation.Expressions;

/// <summary>
/// Algebraic equations g(x, y) = 0 of index 1. Their unknowns y get the rates that make g' = -κ g (Baumgarte, 1972). So a solution that
/// starts on the constraints stays on them, and has one more mode for each, which decays at the rate κ.
/// </summary>
/// <param name="Unknowns">The variables y.</param>
/// <param name="Residuals">The formulas g.</param>
/// <param name="Attraction">κ.</param>
internal sealed record Constraints(Node[] Unknowns, Node[] Residuals, double Attraction)
{
    // κ is so many times the model's own fastest rate, so that its modes are not the leading ones.
    private const double Faster = 2.3;

    // A constant below this is what rounding has left of a zero.
    private const double Dust = 1e-14;

    /// <summary>From equations in which each unknown's rate is still its residual. Null if the index is above 1.</summary>
    public static Constraints? Of(Node[] equations, int[] unknowns, Func<Node, double> valueAtStart)
    {
        Graph graph = equations[0].Graph;
        var slopes = Derivatives.Gradients(equations, leaf => leaf.Op == Op.Variable ? leaf.Index : -1)
            .SelectMany((row, i) => row.Select(entry => (Row: i, entry.Column, entry.Value)))
            .Where(entry => !unknowns.Contains(entry.Row) && !unknowns.Contains(entry.Column))
            .ToDictionary(entry => (entry.Row, entry.Column), entry => valueAtStart(entry.Value));
        double fastest = slopes.Select(entry => Math.Sqrt(Math.Abs(entry.Value * slopes.GetValueOrDefault((entry.Key.Column, entry.Key.Row)))))
            .Where(double.IsNormal).DefaultIfEmpty(1).Max();
        var constraints = new Constraints([.. unknowns.Select(graph.Variable)], [.. unknowns.Select(i => equations[i])], Faster * fastest);
        return Triangular(constraints.Slopes()) ? constraints : null;
    }

    /// <summary>The rates, with those of the unknowns worked out from the others. The caller locks the graph.</summary>
    public Node[] Complete(Node[] rates)
    {
        Node[] drift = Derivatives.Along(Residuals, leaf =>
            leaf.Op == Op.Time ? leaf.Graph.One : leaf.Op == Op.Variable && !Unknowns.Contains(leaf) ? rates[leaf.Index] : null);
        Node[] all = [.. rates], own = Solve([.. drift.Zip(Residuals, (change, residual) => -(change + (Attraction * residual)))]).Solution;
        foreach (var (unknown, rate) in Unknowns.Zip(own))
            all[unknown.Index] = rate;
        return all;
    }

    /// <summary>z with g_y z = b, and the determinant of g_y but for its sign. The caller locks the graph.</summary>
    public (Node[] Solution, Node Determinant) Solve(Node[] right)
    {
        Node[][] rows = [.. Slopes().Select((row, i) => (Node[])[.. row, right[i]])];
        Triangular(rows);
        var solution = new Node[rows.Length];
        for (int i = rows.Length - 1; i >= 0; i--)
            solution[i] = Enumerable.Range(i + 1, rows.Length - i - 1).Aggregate(rows[i][^1], (rest, j) => rest - (rows[i][j] * solution[j])) / rows[i][i];
        return (solution, rows.Select((row, i) => row[i]).Aggregate((product, entry) => product * entry));
    }

    /// <summary>By Givens rotations, which need no pivot: a formula cannot choose one anew when its value passes zero. False if a column is empty.</summary>
    private static bool Triangular(Node[][] rows)
    {
        bool isRegular = true;
        for (int j = 0; j < rows.Length; j++)
        {
            int[] holding = [.. Enumerable.Range(j, rows.Length - j)
                .Where(i => !(rows[i][j].IsConstant && Math.Abs(rows[i][j].Value) < (j == 0 ? double.Epsilon : Dust)))];
            isRegular &= holding.Length > 0;
            int first = holding.FirstOrDefault(j);
            (rows[j], rows[first]) = (rows[first], rows[j]);
            foreach (int i in holding.Skip(1))
            {
                Node length = ((rows[j][j] * rows[j][j]) + (rows[i][j] * rows[i][j])).Apply(Op.Sqrt), c = rows[j][j] / length, s = rows[i][j] / length;
                (rows[j], rows[i]) = ([.. rows[j].Zip(rows[i], (a, b) => (c * a) + (s * b))], [.. rows[j].Zip(rows[i], (a, b) => (c * b) - (s * a))]);
                (rows[j][j], rows[i][j]) = (length, length.Graph.Zero);
            }
        }

        return isRegular;
    }

    private Node[][] Slopes() => [.. Derivatives.Gradients(Residuals, leaf => Array.IndexOf(Unknowns, leaf)).Select(row =>
        Unknowns.Select((unknown, j) => Array.Find(row, entry => entry.Column == j)?.Value ?? unknown.Graph.Zero).ToArray())];
}
