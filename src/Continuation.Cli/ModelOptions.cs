using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>MODEL, and the options that change it, for every command that takes a model.</summary>
internal sealed class ModelOptions
{
    private readonly Argument<string> source = new("MODEL")
    {
        Description = "An .ode, SBML, CellML or .omex file, a built-in model (see 'models'), or a diagram.json for the model in it.",
    };

    private readonly Option<string[]> set = Repeatable("--set", "NAME=VALUE", "Give a parameter another value.");
    private readonly Option<string[]> init = Repeatable("--init", "NAME=VALUE", "Give a variable another initial value.");
    private readonly Option<string[]> freeze =
        Repeatable("--freeze", "NAME", "Make a parameter of a variable, a computed quantity or t, at its initial value.");
    private readonly Option<string[]> useSet = Repeatable(
        "--use-set", "NAME|FILE", "Apply one of the model's named sets, or a .set file, before --set and --init.");

    /// <summary>Adds the argument and the options to a command.</summary>
    public ModelOptions(Command command)
    {
        command.Arguments.Add(source);
        command.AddOptions(set, init, freeze, useSet);
    }

    public static Model Read(string path) => IsJson(path) ? DiagramFiles.Load(path).Model : Model.Load(path);

    /// <summary>Reading a model cannot be cancelled, and a large one takes a second or two.</summary>
    public static bool IsReading { get; private set; }

    /// <summary>Loads the model, prints its warnings and applies the options.</summary>
    public Model Load(ParseResult parsed)
    {
        Model model;
        try
        {
            IsReading = true;
            model = Read(parsed.GetRequiredValue(source));
        }
        finally
        {
            IsReading = false;
        }
        Answer.Warn(parsed, model.Warnings);

        // Freezing comes after --init, which gives a frozen variable its value, and before --set, which can change that.
        foreach (string name in parsed.GetValue(useSet) ?? [])
            model = UseSet(parsed, model, name);
        foreach ((string name, double value) in Settings(parsed, init))
            model = model.WithInitial(name, value);
        foreach (string name in parsed.GetValue(freeze) ?? [])
            model = model.Freeze(name.Trim());
        foreach ((string name, double value) in Settings(parsed, set))
            model = model.WithParameter(name, value);
        return model;
    }

    /// <summary>Loads the saved diagram that is given as the model, for an option that needs it as it is.</summary>
    public Diagram LoadDiagram(ParseResult parsed, Option needing)
    {
        string path = parsed.GetRequiredValue(source);
        if (!IsJson(path) && !Directory.Exists(path))
            throw new InputException($"{needing.Name} needs a saved diagram.json in place of the model, and {Names.Quote(path)} is none.");
        if (Array.Find([set, init, freeze, useSet], option => parsed.GetValue(option) is [_, ..]) is { } change)
            throw new InputException(
                $"{change.Name} cannot be used with {needing.Name}: in a changed model the saved point is no solution. Vary that parameter instead.");
        Diagram diagram = DiagramFiles.Load(path);
        Answer.Warn(parsed, diagram.Model.Warnings);
        return diagram;
    }

    private static bool IsJson(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    // A set of the model's own comes before a file of the same name.
    private static Model UseSet(ParseResult parsed, Model model, string name)
    {
        bool isFile = File.Exists(name) || name.EndsWith(".set", StringComparison.OrdinalIgnoreCase);
        if (!isFile || model.SetNames.Contains(name, Names.Comparer))
            return model.WithSet(name);
        Model changed = model.WithSetFile(name);
        Answer.Warn(parsed, changed.Warnings.Skip(model.Warnings.Length));
        return changed;
    }

    private static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description + " Repeatable." };

    private static (string Name, double Value)[] Settings(ParseResult parsed, Option<string[]> option) =>
        Array.ConvertAll(parsed.GetValue(option) ?? [], text => text.Split('=', 2) is [var name, var value]
            ? (name.Trim(), OptionValue.Number(value, $"{option.Name} {Names.Printable(name)}"))
            : throw new InputException($"{option.Name} takes NAME=VALUE, not {Names.Quote(text)}."));
}
