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

    /// <summary>For each step of the elimination, its row and its column.</summary>
    public (int Row, int Column)[] Pivots { get; private init; } = [];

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
        Node[][] rows = constraints.Slopes();
        List<(int Row, int Column)> pivots = [];
        foreach (Node _ in constraints.Unknowns)
        {
            var open = (from i in Enumerable.Range(0, rows.Length).Except(pivots.Select(pivot => pivot.Row))
                        from j in Enumerable.Range(0, rows.Length)
                        where !rows[i][j].IsZero
                        select (Row: i, Column: j)).ToList();
            if (open.Count == 0)
                return null;
            pivots.Add(open.MaxBy(at => Math.Abs(valueAtStart(rows[at.Row][at.Column]))));
            Eliminate(rows, pivots[^1]);
        }

        return constraints with { Pivots = [.. pivots] };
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
        Array.ForEach(Pivots, pivot => Eliminate(rows, pivot));
        return (
            [.. Pivots.OrderBy(pivot => pivot.Column).Select(pivot => rows[pivot.Row][^1] / rows[pivot.Row][pivot.Column])],
            Pivots.Select(pivot => rows[pivot.Row][pivot.Column]).Aggregate((product, pivot) => product * pivot));
    }

    // One step of Gauss and Jordan's method.
    private static void Eliminate(Node[][] rows, (int Row, int Column) pivot)
    {
        Node[] own = rows[pivot.Row];
        foreach (Node[] row in rows.Where(row => row != own && !row[pivot.Column].IsZero))
        {
            Node factor = row[pivot.Column] / own[pivot.Column];
            for (int j = 0; j < row.Length; j++)
                row[j] = j == pivot.Column ? factor.Graph.Zero : row[j] - (factor * own[j]);
        }
    }

    private Node[][] Slopes() => [.. Derivatives.Gradients(Residuals, leaf => Array.IndexOf(Unknowns, leaf)).Select(row =>
        Unknowns.Select((unknown, j) => Array.Find(row, entry => entry.Column == j)?.Value ?? unknown.Graph.Zero).ToArray())];
}
