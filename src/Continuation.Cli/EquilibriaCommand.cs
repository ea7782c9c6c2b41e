using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>equilibria</c>: lists the equilibria at one set of parameter values.</summary>
internal static class EquilibriaCommand
{
    public static Command Create()
    {
        Option<bool> json = Answer.JsonOption();
        var command = new Command("equilibria", "Find all equilibria, with their type, eigenvalues and eigenvectors.") { json };
        var modelOptions = new ModelOptions(command);
        command.SetWork((parsed, cancellation) =>
        {
            Model model = modelOptions.Load(parsed);
            var equilibria = AllOrNothing.Run(() => Equilibrium.FindAll(model, cancellation), cancellation);
            Answer.Print(parsed, Summary.Of(model, equilibria), parsed.GetValue(json));
            return ExitCode.Done;
        });
        return command;
    }
}
