using Continuation.Models.Exchange;

namespace Continuation.Models.Sbml;

/// <summary>
/// Reactions that are always at equilibrium. For each independent one, a species becomes the unknown of an algebraic equation. Each other
/// species that they touch is computed from a pool: a sum that only the slow reactions change.
/// </summary>
internal sealed class FastReactions
{
    private const double Rounding = 1e-12;

    private readonly SbmlDocument document;
    private readonly SbmlMath math;
    private readonly Species[] touched;
    private readonly Quantity[] reactions;
    private readonly double[][] stoichiometry;

    /// <summary>Takes them out of the species' changes.</summary>
    public FastReactions(SbmlDocument document, SbmlMath math, IEnumerable<Species> species)
    {
        static bool IsFast((Quantity Reaction, Term Count) change) => change.Reaction.Declaration.Flag("fast") == true;
        (this.document, this.math, touched) = (document, math, [.. species.Where(each => each.Reacts && each.Changes.Exists(IsFast))]);
        reactions = [.. touched.SelectMany(each => each.Changes.Where(IsFast)).Select(change => change.Reaction).Distinct()];
        static double Count(Species species, Quantity reaction) => species.Changes.Where(change => change.Reaction == reaction).Sum(change =>
            change.Count.Value ?? throw reaction.Declaration.Unsupported("Fast reactions whose stoichiometry is a formula are"));
        stoichiometry = [.. reactions.Select(reaction => Array.ConvertAll(touched, each => Count(each, reaction)))];
        Array.ForEach(touched, each => each.Changes.RemoveAll(IsFast));
    }

    /// <summary>Once the species have the rates of the slow reactions.</summary>
    public void Equilibrate()
    {
        if (Array.Find(touched, each => each.Quantity.Formula is not null || each.Quantity.IsSetByEvent
            || (each.Quantity.Declaration["conversionFactor"] ?? document.Model["conversionFactor"]) is not null) is { } odd)
            throw odd.Quantity.Declaration.Unsupported(
                "Fast reactions of a species that has a rule, an event, a conversion factor or a changing compartment are");
        List<(int Species, double[] Row)> pivots = Reduce();
        Term Size(int i) => touched[i].IsAmount ? 1 : touched[i].Compartment.Term;
        foreach (int i in Enumerable.Range(0, touched.Length).Except(pivots.Select(pivot => pivot.Species)))
        {
            Quantity own = touched[i].Quantity;
            Term SizeRatio(int other) => Size(other) == Size(i) ? 1 : Size(other) / Size(i);
            Term Bound(Func<Quantity, Term?> value) => Term.Sum(
                from pivot in pivots
                where pivot.Row[i] != 0
                select -pivot.Row[i] * (value(touched[pivot.Species].Quantity) ?? 0) * SizeRatio(pivot.Species));
            Quantity pool = math.Declare(new(math.Unused(own.Name + "_pool"), own.Declaration)
            {
                Unit = own.Unit,
                Start = (own.Start ?? 0) + Bound(other => other.Start),
                Rate = (own.Rate ?? 0) + Bound(other => other.Rate),
            });
            (own.Start, own.Rate, own.Formula) = (null, null, pool.Term - Bound(other => other.Term));
        }

        foreach (int i in pivots.Select(pivot => pivot.Species))
        {
            touched[i].Quantity.Start ??= 0;
            touched[i].Quantity.SolveFrom(Term.Sum(reactions.Index().Where(fast => stoichiometry[fast.Index][i] != 0)
                .Select(fast => stoichiometry[fast.Index][i] * fast.Item.Term)));
        }
    }

    /// <summary>
    /// The reduced echelon form of the stoichiometry. Products are the unknowns where possible, so that the pools are
    /// totals.
    /// </summary>
    private List<(int Species, double[] Row)> Reduce()
    {
        List<(int Species, double[] Row)> pivots = [];
        static double[] Reduced(double[] row, (int Species, double[] Row) pivot) =>
            [.. row.Zip(pivot.Row, (entry, other) => entry - (row[pivot.Species] * other)).Select(entry => Math.Abs(entry) < Rounding ? 0 : entry)];
        foreach (double[] row in stoichiometry.Select(given => pivots.Aggregate(given, Reduced)).Where(row => row.Any(entry => entry != 0)))
        {
            int chosen = Enumerable.Range(0, row.Length).Where(i => row[i] != 0).MinBy(i => (row.Count(entry => entry * row[i] > 0), row[i] < 0));
            (int, double[]) pivot = (chosen, [.. row.Select(entry => entry / row[chosen])]);
            pivots = [.. pivots.Select(earlier => (earlier.Species, Reduced(earlier.Row, pivot))), pivot];
        }

        return pivots;
    }
}
