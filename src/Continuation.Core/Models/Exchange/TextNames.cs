using Continuation.Models.Reading;

namespace Continuation.Models.Exchange;

/// <summary>
/// The name that each quantity has in .ode text, where names ignore case, hold no dot and must keep clear of the
/// format's own.
/// </summary>
internal sealed class TextNames
{
    // Leaves room for a number that makes the name unique.
    private const int LongestStem = Limits.NameLength - 10;

    private static readonly string[] Reserved =
        ["t", "pi", "if", "then", "else", "not", "sum", "of", "int", "inf", "infinity", "ran", "normal", "poisson", "delay", "arret", "out_put", "no_interp"];

    private readonly HashSet<string> taken = new([.. Reserved, .. Operators.FunctionNames], Names.Comparer);
    private readonly Dictionary<string, int> lastNumbers = new(Names.Comparer);
    private readonly Dictionary<Quantity, string> names = [];

    public TextNames(List<Quantity> quantities, IEnumerable<string> functions)
    {
        taken.UnionWith(functions);
        static string Bare(Quantity quantity) => NameTable.Bare(quantity.Name);
        Quantity[] named = [.. quantities.Where(quantity => !quantity.IsHelper)];
        ILookup<string, Quantity> byBareName = named.ToLookup(Bare, Names.Comparer);

        // Those that can keep their names come first, so that no made-up name displaces them.
        foreach (Quantity quantity in named.Where(quantity => Bare(quantity) == quantity.Name || !byBareName[Bare(quantity)].Skip(1).Any()))
        {
            if (!char.IsAsciiDigit(Bare(quantity)[0]) && taken.Add(Bare(quantity)))
                names[quantity] = Bare(quantity);
        }

        foreach (Quantity quantity in quantities.Where(quantity => !names.ContainsKey(quantity)))
            names[quantity] = Fresh(quantity.Name);
    }

    public string this[Quantity quantity] => names[quantity];

    /// <summary>A name that is not yet in use, as near as can be to the one wanted.</summary>
    public string Fresh(string wanted)
    {
        string stem = (char.IsAsciiDigit(wanted[0]) ? "_" : "") + wanted[..Math.Min(wanted.Length, LongestStem)].Replace('.', '_'), name = stem;
        while (!taken.Add(name))
        {
            lastNumbers[stem] = lastNumbers.GetValueOrDefault(stem, 1) + 1;
            name = $"{stem}_{lastNumbers[stem]}";
        }

        return name;
    }
}
