using System.CommandLine;

namespace Continuation.Cli;

/// <summary><c>convert</c>: prints a model as .ode text.</summary>
internal static class ConvertCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "An SBML, CellML or .ode file, a built-in model, or a diagram.json for the text of the model in it.",
        };
        var command = new Command("convert", "Print a model as .ode text that stands alone.") { file };
        command.SetAction(parsed =>
        {
            Model model = ModelOptions.Read(parsed.GetRequiredValue(file));
            Answer.Warn(parsed, model.Warnings);
            if (!AreSame(model, Model.Parse(model.Text)))
                Answer.Warn(parsed, ["The diagram was computed with other values, frozen names or inputs than this text has."]);
            parsed.InvocationConfiguration.Output.Write(model.Text);
            return ExitCode.Done;
        });
        return command;
    }

    // A diagram adds its totals as parameters, which changes nothing.
    private static bool AreSame(Model model, Model written) => model.Inputs.IsEmpty && model.InitialValues.SequenceEqual(written.InitialValues)
        && (model.ParameterValues.SequenceEqual(written.ParameterValues) || model.ParameterValues.SequenceEqual(written.WithTotals().ParameterValues));
}
