using System.Text;
using Continuation.Models.Reading;

namespace Continuation.Models.Exchange;

/// <summary>
/// Writes a flat model as .ode text. That text is the model from here on; each of its lines remembers the line that it
/// came from.
/// </summary>
internal sealed class OdeWriter
{
    // Lists are wrapped near this width, unless that would make more annotations than are read.
    private const int Width = 110;
    private const int MostLinesInAList = Limits.Annotations / 8;

    // A longer label would not fit along an axis.
    private const int LongestLabel = 40;

    private const int LongestProse = 1000;

    private readonly FlatModel model;
    private readonly StartValues starts;
    private readonly ExactFunction[] functions;
    private readonly TextNames names;
    private readonly TermWriter terms;
    private readonly List<(string Text, string Place)> lines = [];
    private Element current;
    private int length;

    private OdeWriter(FlatModel model)
    {
        (this.model, current) = (model, model.Root);
        model.SettleRates();
        if (!model.Quantities.Exists(quantity => quantity is { Rate: not null, IsAlgebraic: false }))
            AddClock();
        starts = new(model);
        functions = FunctionsInUse();
        names = new(model.Quantities, functions.Select(function => function.Name));
        terms = new(names, formula => Define("part", formula));
    }

    private IEnumerable<Quantity> Named => model.Quantities.Where(quantity => !quantity.IsHelper);

    private IEnumerable<Quantity> Variables => model.Quantities.Where(quantity => quantity.Rate is not null);

    public static SourceText Write(FlatModel model)
    {
        var writer = new OdeWriter(model);
        writer.WriteHeading();
        writer.WriteFunctions();
        writer.WriteEquations();
        model.Events.ForEach(writer.WriteEvent);
        writer.WriteOutputs();
        writer.WriteAnnotations();
        writer.Line("done");
        return SourceText.FromConversion(model.Root.File.Title, writer.lines);
    }

    private static string Prose(string text) => string.Concat(text.Take(LongestProse).Select(InComment));

    // A backslash would join the next line to a comment.
    private static char InComment(char c) => c == '\\' ? '/' : char.IsControl(c) || char.IsWhiteSpace(c) || char.IsSurrogate(c) ? ' ' : c;

    private static string Item(string text) => Prose(text).Replace(',', ';').Replace('=', '-');

    private string Unused(string name) => model.Quantities.Exists(quantity => quantity.Name == name) ? Unused(name + "_") : name;

    private void AddClock()
    {
        Quantity clock = model.Add(new(Unused("clock"), model.Root) { Start = 0, Rate = 1, Unit = model.TimeUnit });
        model.Warn(model.Root, $"The model has no differential equation, so {clock.Quoted}, which counts the time, is its only variable.");
    }

    private void WriteHeading()
    {
        if (!string.IsNullOrWhiteSpace(model.Description))
            Line($"#: description {Prose(model.Description)}");
        if (!string.IsNullOrWhiteSpace(model.Citation))
            Line($"#: source {Prose(model.Citation)}");
        foreach (string warning in model.Warnings)
            Line($"#: warning {Prose(warning)}");
        Gap();
    }

    private ExactFunction[] FunctionsInUse()
    {
        IEnumerable<Term> written = model.Formulas.Concat(Variables.Select(starts.Formula).OfType<Term>());
        HashSet<string> heads = [.. written.SelectMany(formula => formula.Parts()).Select(part => part.Head)];
        return Array.FindAll(ExactFunction.All, function => heads.Contains(function.Name));
    }

    private void WriteFunctions()
    {
        foreach (ExactFunction function in functions)
            Line(function.Statement);
        List("#: exact", functions.Select(function => function.Name));
        Gap();
    }

    private void WriteEquations()
    {
        string Value(Quantity quantity) => $"{names[quantity]}={TermWriter.Plain(starts.Number(quantity))}";
        List("par", model.Quantities.Where(quantity => quantity is { Rate: null, Formula: null }).Select(Value));
        Gap();
        foreach (Quantity quantity in Ordering.Of(model.Quantities).Where(quantity => quantity.Formula is not null))
            Equation(quantity, "", "=", quantity.Formula!);
        Gap();
        Quantity[] differential = [.. Variables.Where(variable => !variable.IsAlgebraic)];
        foreach (Quantity variable in differential)
            Equation(variable, "", "'=", variable.Rate!);
        foreach (Quantity unknown in Variables.Except(differential))
        {
            current = unknown.Equation;
            Line($"0={Formula(unknown.Rate!)}");
            Line($"solv {Value(unknown)}");
        }

        // Only this form gives a variable a past.
        if (model.Formulas.Any(formula => formula.Parts().Any(part => part.Head == "delay")))
            Array.ForEach(differential, variable => Line($"{names[variable]}(0)={TermWriter.Plain(starts.Number(variable))}"));
        else
            List("init", differential.Select(Value));
        foreach (Quantity variable in Variables.Where(variable => starts.Formula(variable) is not null))
            Equation(variable, "#: initial ", "=", starts.Formula(variable)!);
        Gap();
    }

    // The condition jumps between -1/2 and 1/2, which keeps the difference between > and >=.
    private void WriteEvent(FlatEvent jump)
    {
        current = jump.Where;
        string trigger = Define("trigger", Formula(jump.Trigger));

        // In a global statement a formula sees the variables that were assigned before it. A fixed quantity does not.
        string NewValue((Quantity Target, Term Value) assignment, int place) => place > 0 && assignment.Value.Reads().Any()
            ? Define(assignment.Target.Name + "_new", Formula(assignment.Value))
            : Formula(assignment.Value);
        string[] targets = [.. jump.Assignments.Select(assignment => names[assignment.Target])];
        string[] values = [.. jump.Assignments.Select(NewValue)];
        string Body(Func<string, string, string> statement) => $"{{{string.Join("; ", targets.Zip(values, statement))}}}";
        Line($"global 1 {trigger}-0.5 " + Body((target, value) => $"{target}={value}"));
        if (jump.FiresAtStart)
            Line("global 0 t " + Body((target, value) => $"{target}=if({trigger})then({value})else({target})"));
    }

    private void WriteOutputs()
    {
        if (model.EventsReadTogether)
            Line("#: events together");
        Gap();
        foreach (Quantity quantity in Named.Where(quantity =>
            quantity.Rate is null && (quantity.Formula is not null || quantity.IsSubstance || quantity.IsSetByEvent)))
            Equation(quantity, "aux ", "=", quantity.Term);
        Gap();
    }

    private void WriteAnnotations()
    {
        current = model.Root;
        string time = Unused("t") == "t" ? "t" : Unused("time");
        IEnumerable<string> Renaming(string text, string name, List<string> aliases) =>
            text == name && aliases.Count == 0 ? [] : [$"{text}={string.Join(' ', [name, .. aliases])}"];
        IEnumerable<string> Pairs(Func<Quantity, string?> value) =>
            Named.Where(quantity => !string.IsNullOrWhiteSpace(value(quantity))).Select(quantity => $"{names[quantity]}={Item(value(quantity)!)}");

        List("#: names",
            [.. Renaming("t", time, model.TimeAliases), .. Named.SelectMany(quantity => Renaming(names[quantity], quantity.Name, quantity.Aliases))]);
        List("#: units", [.. model.TimeUnit is { } unit ? [$"t={Item(unit)}"] : Array.Empty<string>(), .. Pairs(quantity => quantity.Unit)]);
        List("#: symbols", Pairs(quantity => quantity.Label != quantity.Name && quantity.Label?.Length <= LongestLabel ? quantity.Label : null));

        // A file in which a species starts negative uses species for other things, such as a voltage.
        Quantity[] substances = [.. Variables.Where(variable => variable.IsSubstance)];
        if (Array.TrueForAll(substances, substance => starts.Number(substance) >= 0))
            List("#: domain", substances.Select(substance => $"{names[substance]}=0:inf"));
    }

    private void Equation(Quantity quantity, string before, string after, Term formula)
    {
        current = quantity.Equation;
        Line(before + names[quantity] + after + Formula(formula));
    }

    private string Formula(Term term) => term.Size <= Limits.FileSize - length ? terms.Write(term) : throw TooLong();

    private string Define(string wanted, string formula)
    {
        string name = names.Fresh(wanted);
        Line($"{name}={formula}");
        return name;
    }

    private void List(string keyword, IEnumerable<string> items)
    {
        string[] all = [.. items];
        int width = Math.Max(Width, all.Sum(item => item.Length + 2) / MostLinesInAList * 2);
        var line = new StringBuilder();
        foreach (var (i, item) in all.Index())
        {
            line.Append(line.Length == 0 ? keyword + " " : ", ").Append(item);
            if (i + 1 < all.Length && line.Length + all[i + 1].Length < width)
                continue;
            Line(line.ToString());
            line.Clear();
        }
    }

    private void Gap()
    {
        if (lines is [.., ({ Length: > 0 }, _)])
            Line("");
    }

    private void Line(string text)
    {
        if ((length += text.Length + 1) > Limits.FileSize)
            throw TooLong();
        lines.Add((text, current.Place));
    }

    private InputException TooLong() =>
        current.Error($"Written out as equations, the model is longer than the limit of {Limits.FileSize} characters.");
}
