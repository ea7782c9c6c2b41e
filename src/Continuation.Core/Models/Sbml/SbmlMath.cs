using Continuation.Models.Exchange;
using Continuation.Models.MathMl;

namespace Continuation.Models.Sbml;

/// <summary>The names and formulas of an SBML model. A function definition is written out wherever it is called.</summary>
internal sealed class SbmlMath(SbmlDocument document) : MathReader
{
    // The value that SBML level 3 prescribes.
    private const double Avogadro = 6.02214179e23;

    private readonly Dictionary<string, Quantity> globals = [];
    private readonly Dictionary<string, Element> functions = [];
    private readonly HashSet<string> called = [];
    private Dictionary<string, Term> locals = [];

    public void Define(Element function)
    {
        if (!functions.TryAdd(document.IdOf(function), function))
            throw function.Error($"The function {Names.Quote(document.IdOf(function))} is already defined on {functions[document.IdOf(function)].Place}.");
    }

    public Quantity Declare(Quantity quantity) => globals.TryAdd(quantity.Name, quantity) ? document.Flat.Add(quantity)
        : throw quantity.Declaration.Error($"The id {quantity.Quoted} is already declared on {globals[quantity.Name].Declaration.Place}.");

    public bool IsDeclared(string id) => globals.ContainsKey(id);

    /// <summary>An id with as many underscores after it as make it new.</summary>
    public string Unused(string id) => IsDeclared(id) ? Unused(id + "_") : id;

    public Quantity Find(string id, Element use) =>
        globals.GetValueOrDefault(id) ?? throw use.Error($"Unknown id {Names.Quote(id)}.{Names.Suggest(id, locals.Keys.Concat(globals.Keys))}");

    /// <summary>The formula of a rule, a law or the like, if it has one. Local parameters hide other names.</summary>
    public Term? FormulaOf(Element owner, Dictionary<string, Term>? parameters = null)
    {
        locals = parameters ?? [];
        Term? formula = SbmlDocument.Single(owner, "math") is { } math && RequireNoText(math).Children.Count > 0 ? Read(Content(math))
            : owner["formula"] is { } text ? new InfixFormula(text, owner, name => InfixName(name, owner)).Read()
            : null;
        locals = [];
        return formula;
    }

    protected override Term Name(string name, Element use) => locals.GetValueOrDefault(name) ?? Find(name, use).Term;

    protected override Term Other(Element element, Element? application)
    {
        Term[] Arguments() => [.. application!.Children.Skip(1).Select(Read)];
        return (element.Name, element["definitionURL"]?.Split('/')[^1], application?.Children.Count) switch
        {
            ("ci", _, not null) => Call(element.Words, Arguments(), element),
            ("csymbol", "time", null) => Term.Time,
            ("csymbol", "avogadro", null) => Avogadro,
            ("csymbol", "delay", 3) => Term.Apply("delay", Arguments()),
            ("csymbol", "rateOf", not null) => RateOf(Arguments(), element),
            ("csymbol", _, _) => throw element.Error($"The symbol {Names.Quote(element.Required("definitionURL"))} is not supported here."),
            _ => base.Other(element, application),
        };
    }

    // Level 1 has no symbol for the time or for constants, and its writers use these names.
    private Term InfixName(string name, Element use) => locals.ContainsKey(name) || IsDeclared(name) ? Name(name, use)
        : name is "time" or "t" ? Term.Time
        : MathFunctions.Constant(name.ToLowerInvariant()) ?? Name(name, use);

    private Term RateOf(Term[] arguments, Element use) =>
        arguments is [{ Quantity: { } quantity }] ? document.Flat.RateOf(quantity, use) : throw use.Error("rateOf takes one id.");

    private Term Call(string name, Term[] arguments, Element use)
    {
        if (!functions.TryGetValue(name, out Element? function))
            throw use.Error($"Unknown function {Names.Quote(name)}.{Names.Suggest(name, functions.Keys)}");

        // By convention these annotations turn the function into rateOf or a random draw, and its formula is only a stand-in.
        List<Element> annotations = function.First("annotation")?.Children ?? [];
        if (annotations.Exists(child => child.Name == "symbols" && child["definition"]?.EndsWith("/Derivative", StringComparison.Ordinal) == true))
            return RateOf(arguments, use);
        if (annotations.Find(child => child.Name == "distribution") is { } draw)
            throw draw.Unsupported($"Random draws (the function {Names.Quote(name)}) are");
        if (SbmlDocument.Single(function, "math") is not { } math
            || Content(math) is not { Name: "lambda", Children: [.. var bound, { Name: not "bvar" } body] })
            throw function.Error($"The function {Names.Quote(name)} is called on {use.Place}, but has no <lambda> with a formula.");
        if (bound.Count != arguments.Length)
            throw use.Error($"{Names.Quote(name)} takes {bound.Count} argument{(bound.Count == 1 ? "" : "s")}, not {arguments.Length}.");
        if (!called.Add(name))
            throw use.Error($"The function {Names.Quote(name)} is defined in terms of itself.");
        Dictionary<string, Term> outer = locals;
        locals = [];
        foreach (var (variable, argument) in bound.Zip(arguments))
        {
            if (variable.Name != "bvar" || !locals.TryAdd(Content(variable).Words, argument))
                throw variable.Error("Expected a <bvar> with the name of a new argument.");
        }

        Term value = Read(body);
        locals = outer;
        called.Remove(name);
        return value;
    }
}
