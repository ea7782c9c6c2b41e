using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>
/// Finds the linear conservation laws, c · f(x) = 0 for all x, which make every equilibrium singular. Such a c annihilates f
/// and its gradient wherever they are sampled, so elimination on the samples proposes it, and a fresh sample must confirm it.
/// Each exp, heav and the like is sampled as an unknown of its own: a term that is merely zero at the samples proves nothing.
/// </summary>
internal sealed class Conservation
{
    private const int MostSamples = 4;

    // With more variables than this, the elimination must limit its fill-in.
    private const int Large = 200;

    // Threshold pivoting: a pivot that limits fill-in may be this fraction of the largest entry.
    private const double PivotThreshold = 1e-3;

    // A sum smaller than this, relative to its terms, is rounding.
    private const double Cancelled = 1e-11;

    // Parameters are first raised to this power. Equal ones stay equal, and slow terms are no longer lost beside fast ones.
    private const double Tempering = 0.1;

    private readonly Random random = new(1);
    private readonly Node[] rates;
    private readonly Derivatives.Partial[][] gradients;
    private readonly List<double> sizes;

    // The parameters' true values, and then those of their exponentials, which a tempered argument could make huge.
    private readonly List<double> values;
    private double[] parameters;

    private Conservation(Model model, Node[] original)
    {
        values = [.. model.ParameterValues];
        sizes = [.. original.Select(_ => 1.0)];
        Graph graph = original[0].Graph;
        lock (graph)
        {
            var unknowns = new Dictionary<Node, Node>();
            rates = Walk.Rewrite(original, (written, node) =>
            {
                if (node is { IsParametric: true, Op: Op.Exp })
                {
                    values.Add(Walk.Value(written, leaf => values[leaf.Index]));
                    return graph.Parameter(values.Count - 1);
                }

                if (node.IsParametric || node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Power or Op.Variable)
                    return node;
                if (unknowns.TryAdd(node, graph.Variable(sizes.Count)))
                    sizes.Add(1);
                return unknowns[node];
            });
            gradients = Derivatives.Gradients(rates);
        }

        parameters = [.. values.Select(value => Math.CopySign(Math.Pow(Math.Abs(value), Tempering), value))];
    }

    /// <summary>A basis of the laws, as weights of the rates: the model's own, or others in its variables.</summary>
    public static List<double[]> Laws(Model model, Node[] rates)
    {
        var search = new Conservation(model, rates);
        if (rates.Length > Large && RowRank.IsPlainlyFull(search.Sample(1), leftOut: search.sizes.Count))
            return [];
        List<Dictionary<int, double>> laws = search.Find();
        if (laws.Count == 0)
            return [];

        // Weights that are volumes depend on those parameters' true values. The rate constants can stay tempered.
        double[] tempered = search.parameters, scales = model.Field().NaturalScales();
        bool HoldAtTrueValues() => search.At([.. search.values], scales).Confirm(laws);
        if (!HoldAtTrueValues())
        {
            HashSet<int> volumes = [.. search.At(tempered, []).ParametersInWeights(laws, [.. Enumerable.Range(0, tempered.Length)])];
            laws = search.At([.. tempered.Select((value, i) => volumes.Contains(i) ? search.values[i] : value)], []).Refit(laws);
            if (!HoldAtTrueValues())
                laws = search.At([.. search.values], scales).Find();
        }
        return laws.ConvertAll(law => model.Rates.Select((_, i) => law.GetValueOrDefault(i)).ToArray());
    }

    // Moves the samples to other parameters and scales. Variables without a scale have the size 1.
    private Conservation At(double[] setting, double[] scales)
    {
        parameters = setting;
        for (int i = 0; i < sizes.Count; i++)
            sizes[i] = i < scales.Length ? scales[i] : 1;
        return this;
    }

    // Those of some parameters that cannot move without breaking a law, found by halving.
    private int[] ParametersInWeights(List<Dictionary<int, double>> laws, int[] suspects)
    {
        double[] before = parameters;
        parameters = [.. before];
        Array.ForEach(suspects, i => parameters[i] *= 1 + (random.NextDouble() / 2));
        bool hold = Confirm(laws);
        parameters = before;
        return hold ? [] : suspects.Length <= 1 ? suspects
            : [.. ParametersInWeights(laws, suspects[..(suspects.Length / 2)]), .. ParametersInWeights(laws, suspects[(suspects.Length / 2)..])];
    }

    private List<Dictionary<int, double>> Find()
    {
        for (int samples = 1; ; samples *= 2)
        {
            List<Dictionary<int, double>> proposed = Propose(samples);
            if (proposed.Count == 0 || Confirm(proposed))
                return proposed;
            List<Dictionary<int, double>> confirmed = Refit(proposed).FindAll(law => Confirm([law]));
            if (confirmed.Count == proposed.Count || samples == MostSamples)
                return confirmed;
        }
    }

    // Entries that cancel are dropped, so a dependent row ends up empty. An entry's rounding is that of the largest term it has had.
    private static void Subtract(Dictionary<int, double> row, double factor, Dictionary<int, double> other, Dictionary<int, double> largest)
    {
        foreach ((int column, double value) in other)
        {
            double difference = row.GetValueOrDefault(column) - (factor * value);
            largest[column] = Math.Max(largest.GetValueOrDefault(column), Math.Abs(factor * value));
            if (Math.Abs(difference) <= Cancelled * largest[column])
                row.Remove(column);
            else
                row[column] = difference;
        }
    }

    // Undoes the elimination, to express an emptied row in the original ones.
    private static Dictionary<int, double> Combination(int variable, Dictionary<int, double> multipliers, List<Pivot> basis)
    {
        Dictionary<int, double> law = new() { [variable] = 1 }, largest = [];
        Subtract(law, 1, multipliers, largest);
        foreach (Pivot pivot in Enumerable.Reverse(basis))
        {
            if (law.TryGetValue(pivot.Variable, out double coefficient))
                Subtract(law, coefficient, pivot.Multipliers, largest);
        }

        return law;
    }

    // A sparse row for each variable: its rate and scaled gradient at each of some random points.
    private Dictionary<int, double>[] Sample(int count)
    {
        Dictionary<int, double>[] rows = Array.ConvertAll(rates, _ => new Dictionary<int, double>());
        for (int sample = 0; sample < count; sample++)
        {
            List<double> x = sizes.ConvertAll(size => size * (0.5 + random.NextDouble()));
            Dictionary<Node, double> sampled = Walk.Values(
                rates.Concat(gradients.SelectMany(gradient => gradient, (_, partial) => partial.Value)),
                leaf => leaf.Op == Op.Variable ? x[leaf.Index] : parameters[leaf.Index]);
            int first = sample * (sizes.Count + 1);
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i][first + sizes.Count] = sampled[rates[i]];
                foreach ((int column, Node partial) in gradients[i])
                    rows[i][first + column] = sampled[partial] * sizes[column];
            }
        }

        return rows;
    }

    // The combinations of rows that come to nothing, by variable.
    private List<Dictionary<int, double>> Propose(int samples)
    {
        List<Dictionary<int, double>> laws = [];
        var basis = new List<Pivot>();
        Dictionary<int, int> stepOfColumn = [];
        Dictionary<int, double>[] rows = Sample(samples);
        foreach (int variable in NeighboursFirst().Except(RowsWithUniqueColumn(rows)))
        {
            Dictionary<int, double> row = rows[variable], multipliers = [], largest = [];
            for (int step = NextStep(row, -1); step < basis.Count; step = NextStep(row, step))
            {
                Pivot pivot = basis[step];
                multipliers[pivot.Variable] = row[pivot.Column] / pivot.Row[pivot.Column];
                Subtract(row, multipliers[pivot.Variable], pivot.Row, largest);
            }

            if (!row.Values.All(double.IsFinite))
                continue;
            double rounding = Cancelled * largest.Values.DefaultIfEmpty().Max();
            if (row.Values.All(entry => Math.Abs(entry) <= rounding))
            {
                laws.Add(Combination(variable, multipliers, basis));
                continue;
            }
            basis.Add(new(variable, PivotColumn(row, variable), row, multipliers));
            stepOfColumn[basis[^1].Column] = basis.Count - 1;
        }

        return laws;

        int NextStep(Dictionary<int, double> row, int last)
        {
            int next = int.MaxValue;
            foreach (int column in row.Keys)
            {
                if (stepOfColumn.TryGetValue(column, out int step) && step > last)
                    next = Math.Min(next, step);
            }

            return next;
        }
    }

    // In a large model a row's own variable is preferred, since the rates' column would join all rows.
    private int PivotColumn(Dictionary<int, double> row, int variable)
    {
        var (column, largest) = row.MaxBy(entry => Math.Abs(entry.Value));
        return rates.Length > Large && Math.Abs(row.GetValueOrDefault(variable)) > PivotThreshold * Math.Abs(largest) ? variable : column;
    }

    private List<Dictionary<int, double>> Refit(List<Dictionary<int, double>> laws)
    {
        Dictionary<int, double>[] rows = Sample(MostSamples);
        return laws.ConvertAll(law => Confirm([law], rows) ? law : LawFit.Refit(law, rows));
    }

    // A row with an entry that no other could cancel is in no law, as is usual for a gate. Left in, it would only spread rounding.
    private static HashSet<int> RowsWithUniqueColumn(Dictionary<int, double>[] rows)
    {
        var users = rows.Index().SelectMany(row => row.Item.Where(entry => entry.Value != 0), (row, entry) => (Column: entry.Key, Row: row.Index))
            .GroupBy(use => use.Column, use => use.Row).ToDictionary(column => column.Key, column => column.ToHashSet());
        var waiting = new Queue<HashSet<int>>(users.Values);
        HashSet<int> found = [];
        while (waiting.TryDequeue(out HashSet<int>? column))
        {
            if (column.Count != 1)
                continue;
            int lone = column.First();
            if (!found.Add(lone))
                continue;
            foreach (int entry in rows[lone].Keys)
            {
                if (users.TryGetValue(entry, out HashSet<int>? other) && other.Remove(lone))
                    waiting.Enqueue(other);
            }
        }

        return found;
    }

    // Breadth first along the couplings, which keeps the rows of a chain or a lattice short.
    private List<int> NeighboursFirst()
    {
        var order = new List<int>();
        bool[] listed = new bool[rates.Length];
        for (int start = 0, next = 0; start < rates.Length; start++)
        {
            for (List(start); next < order.Count; next++)
                Array.ForEach(gradients[order[next]], partial => List(partial.Column));
        }

        return order;

        void List(int variable)
        {
            if (variable >= listed.Length || listed[variable])
                return;
            listed[variable] = true;
            order.Add(variable);
        }
    }

    // The rounding of a sum is that of its largest term, wherever that stands.
    private bool Confirm(List<Dictionary<int, double>> laws, Dictionary<int, double>[]? rows = null)
    {
        rows ??= Sample(1);
        IEnumerable<IEnumerable<double>> TermsByColumn(Dictionary<int, double> law) =>
            from weight in law
            from entry in rows[weight.Key]
            group weight.Value * entry.Value by entry.Key;
        return laws.TrueForAll(law => TermsByColumn(law).All(terms => Math.Abs(terms.Sum()) <= Cancelled * terms.Max(Math.Abs)));
    }

    private sealed record Pivot(int Variable, int Column, Dictionary<int, double> Row, Dictionary<int, double> Multipliers);
}
