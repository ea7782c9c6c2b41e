using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>
/// Finds the size of each variable as one would when making a model dimensionless: the terms of a sum should be comparable,
/// and the argument of exp, tanh or sin of order one. In logarithms these conditions are linear, and they hold in any units,
/// so restating a variable, a parameter or time rescales the answer exactly.
/// </summary>
internal sealed class ScaleBalance
{
    // The weights of the conditions in the fit, from the greatest down.
    // One variable set against one constant, as in 1 - h, K + c or V - E, is the plainest evidence of its size.
    private const double Decisive = 8;

    private const double Strong = 1;

    // Time scales do differ, and so do a concentration and the unit inside its logarithm.
    private const double Weak = 1e-2;

    // Initial values are often rough; they decide only what the equations leave open.
    private const double Weakest = 1e-4;

    // A longer sum, a network's input, gets an unknown of its own in place of the mean of its terms, to keep the fit sparse.
    private const int LongestAveragedSum = 12;

    // Each such unknown can fill a row of the fit, so further long sums take the size of one term.
    private const int MostLongSums = 200;

    // The size of a sum is the geometric mean of its terms, which is far too small if they cannot be made comparable, and a power
    // multiplies that error. A term that at the start exceeds its estimate by this factor is only weak evidence.
    private const double Underestimate = 1e6;

    // Keeps the sizes, and their squares, within double precision.
    private const double LargestLogarithm = 300;

    private readonly Dictionary<Node, LogSize?> sizes = [];

    // Linear combinations of variables, as in diffusion, which often nearly cancel.
    private readonly HashSet<Node> couplings = [];
    private readonly Dictionary<Node, double> atStart;
    private readonly double[] initialLogs;
    private readonly LogSizeFit fit;
    private readonly LogSize timeScale;
    private int longSums;

    private ScaleBalance(Node[] rates, double[] parameters, double[] initial)
    {
        atStart = Walk.Values(rates, leaf => leaf.Op switch
        {
            Op.Parameter => parameters[leaf.Index],
            Op.Variable => initial[leaf.Index],
            _ => 0,
        });
        initialLogs = Array.ConvertAll(initial, value => LogSize.Of(value)?.Constant ?? double.NaN);
        fit = new LogSizeFit(initial.Length);
        timeScale = fit.AddUnknown();
    }

    public static double[] Solve(Node[] rates, double[] parameters, double[] initial)
    {
        var balance = new ScaleBalance(rates, parameters, initial);
        balance.Measure(rates);
        for (int i = 0; i < initial.Length; i++)
        {
            if (balance.sizes[rates[i]] is { } rate)
                balance.fit.AddResidual(rate.Plus(1, balance.timeScale).Plus(-1, LogSize.Unknown(i)), Weak);
            if (LogSize.Of(initial[i]) is { } start)
                balance.fit.AddResidual(LogSize.Unknown(i).Plus(-1, start), Weakest);
        }

        static double Size(double log) => double.IsNaN(log) ? 1 : Math.Exp(Math.Clamp(log, -LargestLogarithm, LargestLogarithm));
        return Array.ConvertAll(balance.fit.Solve()[..initial.Length], Size);
    }

    private static bool IsSum(Node node) => node.Op is Op.Add or Op.Subtract && !node.IsParametric;

    private void Measure(Node[] rates)
    {
        // A partial sum that only its own sum reads is not measured, so that bracketing and the order of terms do not matter.
        List<Node> order = Walk.InOrder(rates);
        var whole = new HashSet<Node>(rates);
        var read = new HashSet<Node>();
        foreach (Node node in order)
        {
            foreach (Node operand in node.Operands)
            {
                if (IsSum(operand) && (!IsSum(node) || !read.Add(operand)))
                    whole.Add(operand);
            }
        }

        foreach (Node node in order)
        {
            if (!IsSum(node) || whole.Contains(node))
                sizes[node] = node.IsParametric ? LogSize.Of(atStart[node]) : SizeOf(node);
        }
    }

    // Null stands for a term that is zero.
    private LogSize? SizeOf(Node node)
    {
        if (node.Operands.Length == 0)
            return node.Op == Op.Variable ? LogSize.Unknown(node.Index) : timeScale;
        if (IsSum(node))
            return SizeOfSum(node);
        LogSize? a = sizes[node.A], b = sizes[node.Operands[^1]];
        switch (node.Op)
        {
            case Op.Multiply or Op.Divide:
                if (node.Op == Op.Multiply && node.A.IsParametric && couplings.Contains(node.B))
                    couplings.Add(node);
                return b is null ? null : a?.Plus(node.Op == Op.Multiply ? 1 : -1, b);
            case Op.Abs or Op.Delay:
                return a;
            case Op.Sqrt or Op.Power when node.Op == Op.Sqrt || node.B.IsParametric:
                return a is null ? null : LogSize.OfOne.Plus(node.Op == Op.Sqrt ? 0.5 : atStart[node.B], a);
            case Op.Root when node.B.IsParametric:
                return a is null ? null : LogSize.OfOne.Plus(1 / atStart[node.B], a);
            case Op.LogBase or Op.Asinh or Op.Acosh:
                if (a is not null)
                    fit.AddResidual(a, Weak);
                return LogSize.OfOne;
            case Op.Min or Op.Max or Op.Mod or Op.Segment:
                return Balance([a, b]);
            case Op.Select:
                return node.A.IsParametric ? sizes[atStart[node.A] != 0 ? node.B : node.C] : Balance([sizes[node.B], b]);
            case Op.Less or Op.LessOrEqual or Op.Equal or Op.Atan2:
                Balance([a, b]);
                return LogSize.OfOne;
            case Op.Entry:
                return LogSize.Of(node.Graph.Columns[node.B.Value].Max(Math.Abs));
            case Op.Sign or Op.Not or Op.And or Op.Or:
                return LogSize.OfOne;

            // In an Arrhenius factor, exp(-E/T), neither the argument nor the value is near one.
            case Op.Exp when a?.Coefficients is [< 0] && LogSize.Of(atStart[node]) is { } factor:
                return factor;
            default:
                if (b is not null)
                    fit.AddResidual(b, node.Op is Op.Log or Op.Floor ? Weak : Strong);
                return LogSize.OfOne;
        }
    }

    private LogSize? SizeOfSum(Node sum)
    {
        List<Node> terms = TermsOf(sum).FindAll(term => sizes[term] is not null), varying = terms.FindAll(term => !term.IsParametric);
        if (varying.Count > 1 && varying.TrueForAll(term => (term.Op == Op.Multiply && term.A.IsParametric ? term.B : term).Op == Op.Variable))
            couplings.Add(sum);
        List<Node> reliable = terms.FindAll(term => !couplings.Contains(term));
        bool isWeak = varying.Exists(IsUnderestimated);
        if (reliable.Count < 2)
            return Balance(terms.ConvertAll(term => sizes[term]), isWeak);
        LogSize common = Balance(reliable.ConvertAll(term => sizes[term]), isWeak)!;
        foreach (Node coupling in terms.FindAll(couplings.Contains))
            fit.AddResidual(sizes[coupling]!.Plus(-1, common), Weak);
        return common;
    }

    // False where the initial values cannot tell: the term's size must depend on variables alone, and none of them start at zero.
    private bool IsUnderestimated(Node term) =>
        sizes[term] is { Unknowns: [.., var last] } size && last < initialLogs.Length
        && Math.Log(Math.Abs(atStart[term]) / Underestimate) > size.At(initialLogs);

    private List<Node> TermsOf(Node sum)
    {
        var terms = new List<Node>();
        var pending = new Stack<Node>(sum.Operands);
        while (pending.TryPop(out Node? node))
        {
            if (sizes.ContainsKey(node))
                terms.Add(node);
            else
                Array.ForEach(node.Operands, pending.Push);
        }

        return terms;
    }

    // Asks for terms to be comparable, and returns their common size.
    private LogSize? Balance(List<LogSize?> terms, bool isWeak = false)
    {
        terms.RemoveAll(term => term is null);
        if (terms.Count < 2)
            return terms.FirstOrDefault();
        bool isLong = terms.Count > LongestAveragedSum || terms.Exists(term => term!.Unknowns.Length > LongestAveragedSum);
        if (isLong && ++longSums > MostLongSums)
            return terms[0];
        LogSize common = isLong ? fit.AddUnknown() : terms.Aggregate(LogSize.OfOne, (mean, term) => mean.Plus(1.0 / terms.Count, term!));
        bool isPair = terms.Count == 2 && terms[0]!.Unknowns.Length + terms[1]!.Unknowns.Length == 1;
        foreach (LogSize? term in terms)
            fit.AddResidual(term!.Plus(-1, common), isWeak ? Weak : isPair ? Decisive : Strong);
        return terms.Count > LongestAveragedSum ? common.Plus(1, LogSize.Of(terms.Count)!) : common;
    }
}
