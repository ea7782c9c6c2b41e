using System.CommandLine;

namespace Continuation.Cli;

/// <summary><c>convert</c>: prints a model as .ode text.</summary>
internal static class ConvertCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "An SBML, CellML or .ode file, a built-in model, or a diagram.json for the text of the model in it." };
        var command = new Command("convert", "Print a model as .ode text that stands alone.") { file };
        command.SetAction(parsed =>
        {
            Model model = ModelOptions.Read(parsed.GetRequiredValue(file));
            Answer.Warn(parsed, model.Warnings);
            if (Model.Parse(model.Text) is var written && !(written.Parameters.SequenceEqual(model.Parameters.Take(written.Parameters.Length))
                && written.ParameterValues.SequenceEqual(model.ParameterValues.Take(written.Parameters.Length))
                && written.InitialValues.SequenceEqual(model.InitialValues) && written.Outputs.Length == model.Outputs.Length && model.Inputs.IsEmpty))
                Answer.Warn(parsed, ["The diagram was computed with other values, frozen names or inputs than this text has."]);
            parsed.InvocationConfiguration.Output.Write(model.Text);
            return ExitCode.Done;
        });
        return command;
    }
}
