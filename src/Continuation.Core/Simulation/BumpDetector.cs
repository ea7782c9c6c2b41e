using Continuation.Expressions;

namespace Continuation.Simulation;

/// <summary>
/// Finds smooth bumps in the forcing that a step may have jumped, such as a narrow Gaussian. Error control sees only the
/// instants that it samples. So each function of time in the equations is bounded over the step, and searched wherever
/// it might stray from its values at the ends by more than they differ.
/// </summary>
internal sealed class BumpDetector
{
    // Bisection takes two interval evaluations for each halving, so this many reach any width that a double can hold.
    private const int MostBounds = 200;

    // A smaller excursion, relative to the terms that make it, may be rounding.
    private const double Rounding = 1e-11;

    private readonly Enclosure[] functions;
    private int boundsLeft;

    public BumpDetector(Node[] rates, Func<Node, Enclosure> enclose)
    {
        // A variable with a constant rate is a clock, or a time that an event has stored.
        var ofTimeAlone = new HashSet<Node>();
        var watched = new List<Enclosure>();
        foreach (Node node in Walk.InOrder(rates))
        {
            if (node.Op == Op.Variable ? !rates[node.Index].IsParametric : !Array.TrueForAll(node.Operands, ofTimeAlone.Contains))
                continue;
            ofTimeAlone.Add(node);
            int varying = node.Operands.Count(operand => !operand.IsParametric);
            bool affine = varying == 1 && (node.Op is Op.Add or Op.Subtract or Op.Multiply || (node.Op == Op.Divide && node.B.IsParametric));
            if (varying > 0 && !affine && !Switching.IsLogical(node))
                watched.Add(enclose(node));
        }
        functions = [.. watched];
    }

    /// <summary>A time on a bump between two others, if there is one. A step that ends there cannot overlook it.</summary>
    public double? Find(double from, double to)
    {
        foreach (Enclosure function in functions)
        {
            var ends = Bounds.Hull(function.At(from), function.At(to));
            double margin = ends.Width + (Rounding * (function.TermSize + ends.Magnitude));
            boundsLeft = MostBounds;
            if (Search(function, new(ends.Low - margin, ends.High + margin), from, to) is { } time)
                return time;
        }
        return null;
    }

    private double? Search(Enclosure function, Bounds expected, double from, double to)
    {
        double middle = from + ((to - from) / 2);
        if (--boundsLeft < 0 || middle <= from || middle >= to || !Leaves(function.Over(from, to)))
            return null;
        if (Leaves(function.Over(middle, middle)))
            return middle;
        return Search(function, expected, from, middle) ?? Search(function, expected, middle, to);

        bool Leaves(Bounds bounds) => bounds.Low < expected.Low || bounds.High > expected.High;
    }
}
