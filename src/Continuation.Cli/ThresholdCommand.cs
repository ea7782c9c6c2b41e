using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>threshold</c>: the least kick that leads to a response.</summary>
internal static class ThresholdCommand
{
    public static Command Create()
    {
        var kick = new Option<string>("--kick")
        {
            HelpName = "NAME=LOW:HIGH",
            Required = true,
            Description = "The variable whose initial value is sought, or a parameter, and where to look.",
        };
        var when = new Option<string>("--when") { HelpName = "CONDITION", Required = true, Description = "What counts as a response, such as 'v>0.5'." };
        Option<bool> json = Answer.JsonOption();
        var command = new Command("threshold", "Find the least initial value, or parameter value, for which a condition is ever met.") { kick, when, json };
        var modelOptions = new ModelOptions(command);
        var run = new RunOptions(command, "How long to wait for the response. Until the solution has settled, unless given.");
        command.SetWork((parsed, cancellation) =>
        {
            Model model = modelOptions.Load(parsed);
            ParameterRange range = OptionValue.Range(parsed.GetRequiredValue(kick), kick.Name);
            var threshold = Threshold.Find(model, range, parsed.GetRequiredValue(when), run.Read(parsed, model), cancellation);
            Answer.Print(parsed, Summary.Of(threshold), parsed.GetValue(json));
            return ExitCode.Done;
        });
        return command;
    }
}
