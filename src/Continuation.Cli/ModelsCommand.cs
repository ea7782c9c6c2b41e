using System.CommandLine;

namespace Continuation.Cli;

/// <summary><c>models</c>: lists the built-in models, or prints one.</summary>
internal static class ModelsCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("NAME") { Description = "Print this model as .ode text, to copy and edit.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("models", "List the built-in models, or print one.") { name };
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            if (parsed.GetValue(name) is not { } wanted)
                List(output);
            else if (Names.Find(Model.BuiltInNames, wanted) >= 0)
                output.Write(Model.Load(wanted).Text);
            else
                throw new InputException($"There is no built-in model {Names.Quote(wanted)}.{Names.Suggest(wanted, Model.BuiltInNames)}");
            return ExitCode.Done;
        });
        return command;
    }

    private static void List(TextWriter output)
    {
        output.WriteLine($"{"Name",-25}{"Variables",-12}{"Default range",-15}Description");
        foreach (Model model in Model.BuiltInNames.Select(Model.Load))
        {
            string range = FormattableString.Invariant($"{model.DefaultRange?.Name}={model.DefaultRange?.Low}:{model.DefaultRange?.High}");
            output.WriteLine($"{model.Name,-25}{string.Join(", ", model.Variables),-12}{range,-15}{model.Description}");
        }
    }
}
