using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Models.Reading;

/// <summary>XPPAUT's options <c>fold</c> and <c>tor_per</c>: variables that are taken modulo a period.</summary>
internal sealed record Folding(ImmutableArray<string> Variables, double Period)
{
    // Authors write 2π as 6.28, so a period fits the equations if it does to this share of their values.
    private const double Fit = 0.02;

    private const int Trials = 5;

    public static Folding None { get; } = new([], Math.Tau);

    public static bool IsOption(string name) => IsFold(name) || IsPeriod(name);

    public static Folding Read(List<ValueText.Item> options, Node[] rates, bool isMap, Definitions names, Binder binder)
    {
        if (!options.Exists(option => IsFold(option.Name.Text)))
            return None;
        Snippet? given = options.FindLast(option => IsPeriod(option.Name.Text))?.Value;
        double period = given is null ? None.Period : PeriodIn(given, binder);
        if (!(period > 0))
        {
            given!.Warn($"Nothing is folded: the period {given.Quoted} is not a positive number.");
            return None;
        }

        List<string> folded = [];
        foreach (Snippet name in options.Where(option => IsFold(option.Name.Text)).Select(option => option.Value))
        {
            if (names.Find(name.Text) is not { Role: Role.Variable } variable)
            {
                name.Warn($"{name.Quoted} is not folded, since it is not a variable.");
            }
            else if (!folded.Contains(variable.Title))
            {
                folded.Add(variable.Title);
                if (!IsPeriodic(rates, variable.Index, period, isMap, binder.Evaluate))
                {
                    name.Warn($"Only simulate takes {name.Quoted} modulo {NumberText.Show(period)}. The equations do "
                        + "not have that period, so other commands describe another system. Write mod() in them.");
                }
            }
        }

        return new([.. folded], period);
    }

    private static bool IsFold(string name) => Names.Same(name, "fold");

    private static bool IsPeriod(string name) => Names.Same(name, "tor_per");

    // NaN if it cannot be read: a bad option is ignored with a warning.
    private static double PeriodIn(Snippet value, Binder binder)
    {
        try
        {
            return ValueText.Read(value, binder);
        }
        catch (InputException)
        {
            return double.NaN;
        }
    }

    // Whether the rates are the same one period further on. A map's own next value may gain whole periods.
    private static bool IsPeriodic(Node[] rates, int variable, double period, bool isMap, Func<Node, double> usual)
    {
        var random = new SeededRandom(1);
        double[] size = new double[rates.Length], gap = new double[rates.Length];
        for (int trial = 0; trial < Trials; trial++)
        {
            double[] offsets = Array.ConvertAll(rates, _ => period * (1 + random.NextSigned()) / 2);
            Dictionary<Node, double> here = At(0), further = At(period);
            foreach (var (i, rate) in rates.Index())
            {
                double change = further[rate] - here[rate];
                change = isMap && i == variable ? Math.IEEERemainder(change, period) : change;
                size[i] = double.MaxNumber(size[i], Math.Abs(here[rate]));
                gap[i] = double.MaxNumber(gap[i], Math.Abs(change));
            }

            Dictionary<Node, double> At(double shift) => Walk.Values(rates, leaf => leaf.Op != Op.Variable ? usual(leaf)
                : offsets[leaf.Index] + (leaf.Index == variable ? shift : usual(leaf)));
        }

        return size.Zip(gap).All(rate => rate.Second <= Fit * rate.First);
    }
}
