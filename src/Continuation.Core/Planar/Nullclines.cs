using Continuation.Models;
using Continuation.Simulation;

namespace Continuation.Planar;

/// <summary>
/// The zero set of each rate, by marching squares. Each crossing of a grid line is bisected, which places it exactly and
/// tells a zero from a pole or a jump, where the sign changes too.
/// </summary>
internal sealed class Nullclines
{
    // A cell is about one point of the printed picture.
    private const int Cells = 360;
    private const int Halvings = 30;

    // Over those halvings even a cube root falls by a thousand; across a jump nothing falls, and at a pole it grows.
    private const double Vanishing = 1e-2;

    private readonly VectorField field;
    private readonly Window window;
    private readonly double[][,] rates = [new double[Cells + 1, Cells + 1], new double[Cells + 1, Cells + 1]];

    public Nullclines(VectorField field, Window window)
    {
        (this.field, this.window) = (field, window);
        for (int i = 0; i <= Cells; i++)
        {
            for (int j = 0; j <= Cells; j++)
                (rates[0][i, j], rates[1][i, j]) = Rates(Corner(i, j));
        }
    }

    /// <summary>The centres of the cells that both nullclines pass through.</summary>
    public IEnumerable<Point> Intersections() =>
        from i in Enumerable.Range(0, Cells)
        from j in Enumerable.Range(0, Cells)
        where ChangesSign(rates[0], i, j) && ChangesSign(rates[1], i, j)
        select Corner(i + 0.5, j + 0.5);

    /// <summary>The curves on which the rate of one variable is zero.</summary>
    public List<Point[]> Of(int variable)
    {
        var zeros = new Dictionary<Edge, Point?>();
        var links = new Dictionary<Edge, List<Edge>>();
        for (int i = 0; i < Cells; i++)
        {
            for (int j = 0; j < Cells; j++)
            {
                if (!ChangesSign(rates[variable], i, j))
                    continue;
                Edge[] edges = [.. new Edge[] { new(i, j, false), new(i, j, true), new(i, j + 1, false), new(i + 1, j, true) }.Where(HasZero)];

                // With zeros on all four edges, the centre's sign says which corners the two curves cut off.
                if (edges.Length == 4 && (Rates(Corner(i + 0.5, j + 0.5))[variable] >= 0) == (rates[variable][i, j] >= 0))
                    (edges[1], edges[3]) = (edges[3], edges[1]);
                for (int k = 0; k < edges.Length - (edges.Length % 2); k++)
                {
                    links.TryAdd(edges[k], []);
                    links[edges[k]].Add(edges[k ^ 1]);
                }
            }
        }
        return [.. Chains(links).Select(chain => chain.Select(edge => zeros[edge]!.Value).ToArray())];

        bool HasZero(Edge edge) => (zeros.TryGetValue(edge, out Point? known) ? known : zeros[edge] = Zero(variable, edge)) is not null;
    }

    private static bool ChangesSign(double[,] rate, int i, int j)
    {
        Bounds corners = Bounds.Hull(rate[i, j], rate[i + 1, j]).Including(rate[i, j + 1]).Including(rate[i + 1, j + 1]);
        return corners.Low < 0 && corners.High >= 0;
    }

    // Open curves are walked from an end; what is left are loops.
    private static IEnumerable<List<Edge>> Chains(Dictionary<Edge, List<Edge>> links)
    {
        foreach (Edge start in links.Keys.OrderBy(edge => links[edge].Count).ToArray())
        {
            List<Edge> chain = [start];
            while (links[chain[^1]] is [var next, ..])
            {
                links[chain[^1]].Remove(next);
                links[next].Remove(chain[^1]);
                chain.Add(next);
            }
            if (chain.Count > 1)
                yield return chain;
        }
    }

    private Point? Zero(int variable, Edge edge)
    {
        (int i, int j) = edge.Upright ? (edge.I, edge.J + 1) : (edge.I + 1, edge.J);
        (Point a, Point b) = (Corner(edge.I, edge.J), Corner(i, j));
        (double atA, double atB) = (rates[variable][edge.I, edge.J], rates[variable][i, j]);
        double change = Math.Abs(atA - atB);
        if ((atA >= 0) == (atB >= 0) || !double.IsFinite(change))
            return null;
        for (int halving = 0; halving < Halvings; halving++)
        {
            Point middle = a.Toward(b, 0.5);
            double rate = Rates(middle)[variable];
            (a, atA, b, atB) = (rate >= 0) == (atA >= 0) ? (middle, rate, b, atB) : (a, atA, middle, rate);
        }
        return Math.Abs(atA - atB) < Vanishing * change ? a : null;
    }

    private Point Corner(double i, double j) => window.At(i / Cells, j / Cells);

    private Point Rates(Point point)
    {
        Span<double> rate = stackalloc double[2];
        field.Evaluate([point.X, point.Y], rate);
        return new(rate[0], rate[1]);
    }

    // The side of a cell that runs from the corner (I, J), upward or to the right.
    private readonly record struct Edge(int I, int J, bool Upright);
}
