using System.Runtime.CompilerServices;
using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>Gives formulas their meaning: resolves names, and writes out functions, fixed quantities and sums into the graph.</summary>
internal sealed partial class Binder(Definitions definitions)
{
    private const string SumIndex = "i'";

    private readonly Graph graph = definitions.Graph;
    private Definition? quantity, equation;
    private int depth;
    private int steps;

    /// <summary>Where each kink or jump in the state is written.</summary>
    public Dictionary<Node, Snippet> Switches { get; } = [];

    /// <summary>Where each delay is written.</summary>
    public Dictionary<Node, Snippet> Delays { get; } = [];

    /// <summary>Within an event, the variables that already have their new values.</summary>
    public Dictionary<Definition, Node> Assigned { get; } = [];

    /// <summary>A formula, which may also read some further names.</summary>
    public Node Bind(Snippet formula, params (string Name, Node Value)[] further)
    {
        Syntax syntax = FormulaParser.Parse(formula, definitions.OddNames);
        Local? locals = further.Aggregate((Local?)null, (outer, name) => new(name.Name, name.Value, outer));
        return definitions.RequireAvailable(WithoutSwitchedOffTerms(Bind(syntax, locals)));
    }

    public Node RateOf(Definition variable)
    {
        equation = variable;
        Node rate = Bind(variable.Formula);
        equation = null;
        return rate;
    }

    public Syntax SyntaxOf(Definition definition) => definition.Syntax ??= FormulaParser.Parse(definition.Formula, definitions.OddNames);

    /// <summary>The expression that a name stands for.</summary>
    public Node Resolve(Definition definition, Snippet use)
    {
        if (definition.Role is Role.Variable or Role.Parameter)
            return definition.Role == Role.Variable ? graph.Variable(definition.Index) : graph.Parameter(definition.Index);
        (quantity ?? equation)?.Reads.Add(definition);
        if (definition.Role == quantity?.Role && definition.Index > quantity.Index && definition.Role is Role.Fixed or Role.Derived)
        {
            use.Warn($"{quantity.Name.Quoted} uses {definition.Name.Quoted}, which is defined later, on {definition.Name.Place}. "
                + "Its current value is used; XPPAUT would use the one from the previous evaluation, at first 0.");
        }

        if (definition.Expression is null)
        {
            Definition? outer = quantity;
            quantity = Open(definition, use);
            definition.Expression = Bind(SyntaxOf(definition), null);
            (quantity, definition.IsOpen) = (outer, false);
        }

        return definition.Expression;
    }

    /// <summary>The file's value of a parameter, or initial value of a variable.</summary>
    public double ValueOf(Definition definition)
    {
        if (definition.Value is null)
        {
            Definition? outer = quantity;
            quantity = Open(definition, definition.Name);
            Descend(definition.Name);
            Snippet? written = definition.Role == Role.Variable ? definition.Initial : definition.Formula;
            definition.Value = written is null ? 0 : ValueText.Read(written, this);
            (quantity, definition.IsOpen) = (outer, false);
            depth--;
        }

        return definition.Value.Value;
    }

    /// <summary>The value of an expression with the file's parameters and initial values.</summary>
    public double Evaluate(Node expression) => expression.IsConstant ? expression.Value : Walk.Value(expression, leaf =>
    {
        steps++;
        return leaf.Op == Op.Time ? 0 : ValueOf(definitions[leaf.Op == Op.Variable ? Role.Variable : Role.Parameter][leaf.Index]);
    });

    private static Definition Open(Definition definition, Snippet use)
    {
        if (definition.IsOpen)
            throw use.Error($"{definition.Name.Quoted} is defined in terms of itself.");
        definition.IsOpen = true;
        return definition;
    }

    private static InputException WrongCount(NameSyntax call, int expected)
    {
        int given = call.Arguments?.Count ?? 0;
        string plural = expected == 1 ? "" : "s";
        string hint = given > expected && MayHoldDecimalComma(call) ? " Is a comma meant as a decimal point?" : "";
        return call.Where.Error($"{call.Where.Quoted} takes {expected} argument{plural}, not {given}.{hint}");
    }

    private static bool MayHoldDecimalComma(NameSyntax call)
    {
        int name = call.Where.OffsetOf(0);
        string text = call.Where.Source.Text, line = text[name..text.IndexOf('\n', name)];
        string[] parts = line.Split(',');
        return parts.Zip(parts.Skip(1)).Any(sides => sides is ([.., >= '0' and <= '9'], [>= '0' and <= '9', ..]));
    }

    private void Descend(Snippet where)
    {
        if (++depth > Limits.ExpansionDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw where.Error($"Functions and definitions are nested more deeply than the limit of {Limits.ExpansionDepth} levels. "
                + "A recursion must end by a test on numbers alone.");
        steps++;
        RequireFewSteps(where);
    }

    private void RequireFewSteps(Snippet where)
    {
        if (steps > Limits.ExpansionSteps)
            throw where.Error(
                $"With its functions and sums written out, the model has more than the limit of {Limits.ExpansionSteps} terms.");
    }

    private Node Bind(Syntax syntax, Local? locals)
    {
        Descend(syntax.Where);
        Node node = syntax switch
        {
            NumberSyntax number => graph.Constant(number.Value),
            PrefixSyntax { Operator: "-" } negation => -Bind(negation.Operand, locals),
            PrefixSyntax not => RecordSwitch(Bind(not.Operand, locals).Apply(Op.Not), not),
            ChainSyntax chain => Chain(chain, locals),
            NameSyntax { Arguments: { } arguments } call => RecordSwitch(Call(call, arguments, locals), call),
            _ => Name((NameSyntax)syntax, locals),
        };
        depth--;
        return node;
    }

    private Node RecordSwitch(Node node, Syntax syntax)
    {
        if (Switching.ValueOf(node.Op == Op.Not && Switching.IsLogical(node.A) ? node.A : node)?.DependsOn(Uses.State) == true)
            Switches.TryAdd(node, syntax.Where);
        return node;
    }

    private Node Chain(ChainSyntax chain, Local? locals)
    {
        Node result = Bind(chain.First, locals);
        foreach (Link link in chain.Links)
            result = RecordSwitch(Operators.Apply(link.Operator, result, Bind(link.Operand, locals)), chain);
        return result;
    }

    private Node Name(NameSyntax syntax, Local? locals)
    {
        (string name, Snippet where) = (syntax.Name, syntax.Where);
        StringComparer comparer = where.Source.IsFormula ? definitions.Comparer : Names.Comparer;
        for (Local? local = locals; local is not null; local = local.Outer)
        {
            if (comparer.Equals(local.Name, name))
                return local.Value;
        }

        name = where.Source.IsFormula ? definitions.Written(name) : name;
        if (definitions.Find(name) is { } definition)
        {
            if (definition.Role is Role.Table or Role.Convolution)
                throw WrongCount(syntax, 1);

            // XPPAUT takes u(t)=... for a quantity, so its files use u without brackets.
            return definition.Role != Role.Function ? Assigned.GetValueOrDefault(definition) ?? Resolve(definition, where)
                : definition.Arguments is ["t" or "T"] ? Expand(definition, [Time()])
                : throw WrongCount(syntax, definition.Arguments.Length);
        }

        if (Names.Same(name, "t"))
            return Time();
        if (Names.Same(name, "pi") || name == "π")
            return graph.Constant(Math.PI);
        if (definitions.FindOutput(name) is { IsOpen: false } output)
        {
            where.Warn($"Used the formula of the output {where.Quoted}; XPPAUT does not let formulas read an aux quantity.");
            return Resolve(output, where);
        }

        if (Names.Same(name, "e"))
            throw where.Error($"Unknown name {where.Quoted}. Euler's number has no name: write exp(x) for e^x, or exp(1) for e.");
        var known = definitions.AllNames.ToList();
        for (Local? local = locals; local is not null; local = local.Outer)
            known.Insert(0, local.Name);
        throw where.Error($"Unknown name {where.Quoted}.{Names.Suggest(name, known)}");
    }

    private Node Time()
    {
        (quantity ?? equation)?.ReadsTime = true;
        return graph.Time;
    }

    private Node Call(NameSyntax call, List<Syntax> arguments, Local? locals)
    {
        string name = call.Name.ToLowerInvariant();
        Definition? own = definitions.Find(name);
        if (own?.Role is Role.Table or Role.Convolution)
        {
            return arguments is not [var argument] ? throw WrongCount(call, 1)
                : own.Convolution is { } convolution ? Convolve(convolution, WholeNumber(argument, locals), call.Where)
                : Lookup(own, Bind(argument, locals), call.Where);
        }

        if (own?.Role != Role.Function || (name == "sum" && own.Arguments.Length != arguments.Count))
        {
            switch (name, arguments)
            {
                case ("if", [var test, var then, var otherwise]):
                    Node condition = Bind(test, locals);
                    return condition.IsConstant
                        ? Bind(condition.IsZero ? otherwise : then, locals)
                        : condition.Apply(Op.Select, Bind(then, locals), Bind(otherwise, locals));
                case ("sum", [var first, var last, var term]):
                    return Sum(WholeNumber(first, locals), WholeNumber(last, locals), term, locals);
                case ("shift", [var origin, var distance]):
                    return Shift(origin, WholeNumber(distance, locals), locals);
                case ("ran", [var size]) when quantity?.Role is Role.Table or Role.Variable:
                    return Bind(size, locals) * Drawn(call.Where);
                case ("delay", [var origin, var length]) when !call.Where.Source.IsFormula:
                    return Delayed(Bind(origin, locals), Bind(length, locals), call.Where);
                case ("del_shft", [var origin, var distance, var length]) when !call.Where.Source.IsFormula:
                    return Delayed(Shift(origin, WholeNumber(distance, locals), locals), Bind(length, locals), call.Where);
                case ("delay" or "del_shft", _) when !call.Where.Source.IsFormula:
                    throw WrongCount(call, name == "delay" ? 2 : 3);
                case var _ when Operators.ForeignFeature(name) is { } feature:
                    return definitions.Unavailable(call.Where, feature);
            }
        }

        var values = new Node[arguments.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = Bind(arguments[i], locals);
        if (own?.Role == Role.Function)
            return values.Length == own.Arguments.Length ? Expand(own, values) : throw WrongCount(call, own.Arguments.Length);
        bool waveforms = call.Where.Source.IsFormula;
        if (name.StartsWith("bessel", StringComparison.Ordinal) && !values[0].IsParametric)
            throw call.Where.Error("The order of a Bessel function cannot depend on the state or on time.");
        if ((Operators.Call(name, values) ?? (waveforms ? Operators.Waveform(name, values) : null)) is { } builtIn)
            return builtIn;
        List<string> known = [.. definitions[Role.Function].Select(function => function.Name.Text), .. Operators.FunctionNames];
        if (waveforms)
            known.AddRange(["step", "pulse"]);
        throw known.Contains(name) ? WrongCount(call, Operators.ArgumentCount(name))
            : own is not null ? call.Where.Error($"{call.Where.Quoted} is not a function. A product needs a '*'.")
            : call.Where.Error($"Unknown function {call.Where.Quoted}.{Names.Suggest(name, known)}");
    }

    private Node Delayed(Node value, Node length, Snippet where)
    {
        if (!length.IsParametric || value.DependsOn(Uses.Past))
            return definitions.Unavailable(where, length.IsParametric ? "Delays of delayed quantities are" : "Delays that depend on the state or on the time are");
        Node lag = value.Apply(Op.Delay, length);
        Delays.TryAdd(lag, where);
        return lag;
    }

    private Node Expand(Definition function, Node[] values)
    {
        if (function.Exact is { } exact)
            return exact.Apply(values);
        Local? locals = null;
        for (int i = 0; i < values.Length; i++)
            locals = new(function.Arguments[i], values[i], locals);
        return Bind(SyntaxOf(function), locals);
    }

    private Node Sum(long first, long last, Syntax term, Local? locals)
    {
        if (last - first >= Limits.ArrayLength)
            throw term.Where.Error($"The sum is longer than the limit of {Limits.ArrayLength} terms.");
        Node sum = graph.Zero;
        for (long i = first; i <= last; i++)
            sum += Bind(term, new(SumIndex, graph.Constant(i), locals));
        return sum;
    }

    // As in XPPAUT, parameters and derived parameters are numbered in one sequence.
    private Node Shift(Syntax origin, long distance, Local? locals)
    {
        Definition start = Origin(origin, Bind(origin, locals)) ?? throw origin.Where.Error(
            "The first argument of shift must be the name of a variable, a parameter or a fixed quantity.");
        long place = (start.PlaceAmongConstants ?? start.Index) + distance;
        int count = start.PlaceAmongConstants is null ? definitions[start.Role].Count : definitions.Constants.Count;
        if (place < 0 || place >= count)
        {
            throw origin.Where.Error(FormattableString.Invariant(
                $"Nothing of the same kind is declared {distance} places after {start.Name.Quoted}."));
        }

        if (start.PlaceAmongConstants is null)
            return Resolve(definitions[start.Role][(int)place], origin.Where);
        Definition target = definitions.Find(definitions.Constants[(int)place])!;
        definitions.ShiftsOverDerived |= target.Role != start.Role || target.Index - start.Index != distance;
        return Resolve(target, origin.Where);
    }

    // Within a function, the origin may be an argument that stands for a name.
    private Definition? Origin(Syntax origin, Node value)
    {
        Definition? named = origin is NameSyntax { Arguments: null } name ? definitions.Find(name.Name) : null;
        return named is { Role: Role.Fixed or Role.Derived } && named.Expression == value ? named
            : value.Op == Op.Variable ? definitions[Role.Variable][value.Index]
            : value.Op == Op.Parameter ? definitions[Role.Parameter][value.Index]
            : null;
    }

    // The parameters in a bound or a shift decide which terms exist, so from here on they keep their values.
    private long WholeNumber(Syntax syntax, Local? locals)
    {
        Node node = definitions.RequireAvailable(Bind(syntax, locals));
        if (!node.IsParametric)
            throw syntax.Where.Error(
                "The bounds of a sum, the distance of a shift and the index of a conv cannot depend on the state or on time.");
        foreach (Node part in node.IsConstant ? [] : Walk.InOrder(node))
        {
            steps++;
            if (part.Op == Op.Parameter)
                definitions[Role.Parameter][part.Index].Structural = "sets the bounds of a sum or a shift";
        }

        double value = Evaluate(node);
        return Math.Abs(value) <= int.MaxValue ? (long)value : throw syntax.Where.Error("This must be a whole number of modest size.");
    }

    private sealed record Local(string Name, Node Value, Local? Outer);
}
