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
    private const double RateRatio = 2.3;

    // A constant below this is what rounding has left of a zero.
    private const double Negligible = 1e-14;

    /// <summary>From equations in which each unknown's rate is still its residual. Null if the index is above 1.</summary>
    public static Constraints? Of(Node[] equations, int[] unknowns, Func<Node, double> valueAtStart)
    {
        Graph graph = equations[0].Graph;
        var slopes = Derivatives.Gradients(equations)
            .SelectMany((row, i) => row.Select(entry => (Row: i, entry.Column, entry.Value)))
            .Where(entry => !unknowns.Contains(entry.Row) && !unknowns.Contains(entry.Column))
            .ToDictionary(entry => (entry.Row, entry.Column), entry => valueAtStart(entry.Value));
        double Coupling(int i, int k) => Math.Sqrt(Math.Abs(slopes[(i, k)] * slopes.GetValueOrDefault((k, i))));
        double fastest = slopes.Keys.Select(at => Coupling(at.Row, at.Column)).Where(double.IsNormal).DefaultIfEmpty(1).Max();
        var constraints = new Constraints([.. unknowns.Select(graph.Variable)], [.. unknowns.Select(i => equations[i])], RateRatio * fastest);
        return Triangularize(constraints.Jacobian()) ? constraints : null;
    }

    /// <summary>The rates, with those of the unknowns worked out from the others. The caller locks the graph.</summary>
    public Node[] Complete(Node[] rates)
    {
        Node[] drift = Derivatives.Along(Residuals, leaf =>
            leaf.Op == Op.Time ? leaf.Graph.One : leaf.Op == Op.Variable && !Unknowns.Contains(leaf) ? rates[leaf.Index] : null);
        Node[] all = [.. rates];
        Node[] own = Solve([.. drift.Zip(Residuals, (change, residual) => -(change + (Attraction * residual)))]).Solution;
        foreach (var (unknown, rate) in Unknowns.Zip(own))
            all[unknown.Index] = rate;
        return all;
    }

    /// <summary>z with g_y z = b, and the determinant of g_y but for its sign. The caller locks the graph.</summary>
    public (Node[] Solution, Node Determinant) Solve(Node[] right)
    {
        Node[][] rows = [.. Jacobian().Select((row, i) => (Node[])[.. row, right[i]])];
        Triangularize(rows);
        var solution = new Node[rows.Length];
        for (int i = rows.Length - 1; i >= 0; i--)
        {
            Node rest = rows[i][^1];
            for (int j = i + 1; j < rows.Length; j++)
                rest -= rows[i][j] * solution[j];
            solution[i] = rest / rows[i][i];
        }
        return (solution, rows.Select((row, i) => row[i]).Aggregate((product, entry) => product * entry));
    }

    /// <summary>By Givens rotations, which need no pivot: a formula cannot choose one anew when its value passes zero. False if a column is empty.</summary>
    private static bool Triangularize(Node[][] rows)
    {
        bool isRegular = true;
        for (int j = 0; j < rows.Length; j++)
        {
            double least = j == 0 ? double.Epsilon : Negligible;
            bool Vanishes(Node entry) => entry.IsConstant && Math.Abs(entry.Value) < least;
            int[] nonzero = [.. Enumerable.Range(j, rows.Length - j).Where(i => !Vanishes(rows[i][j]))];
            isRegular &= nonzero.Length > 0;
            int first = nonzero.FirstOrDefault(j);
            (rows[j], rows[first]) = (rows[first], rows[j]);
            foreach (int i in nonzero.Skip(1))
            {
                Node length = ((rows[j][j] * rows[j][j]) + (rows[i][j] * rows[i][j])).Apply(Op.Sqrt);
                Node c = rows[j][j] / length, s = rows[i][j] / length;
                Node[] upper = [.. rows[j].Zip(rows[i], (a, b) => (c * a) + (s * b))];
                Node[] lower = [.. rows[j].Zip(rows[i], (a, b) => (c * b) - (s * a))];
                (rows[j], rows[i]) = (upper, lower);
                (rows[j][j], rows[i][j]) = (length, length.Graph.Zero);
            }
        }

        return isRegular;
    }

    /// <summary>g_y, by rows.</summary>
    private Node[][] Jacobian()
    {
        Node[] Dense(Derivatives.Partial[] row) =>
            [.. Unknowns.Select((unknown, j) => Array.Find(row, entry => entry.Column == j)?.Value ?? unknown.Graph.Zero)];
        return Array.ConvertAll(Derivatives.Gradients(Residuals, leaf => Array.IndexOf(Unknowns, leaf)), Dense);
    }
}
