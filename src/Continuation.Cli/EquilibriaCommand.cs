using System.Collections.Immutable;
using System.CommandLine;

namespace Continuation.Cli;

/// <summary><c>equilibria</c>: lists the equilibria at one set of parameter values.</summary>
internal static class EquilibriaCommand
{
    private const int Countless = 100;

    public static Command Create()
    {
        Option<bool> json = Answer.JsonOption();
        var command = new Command("equilibria", "Find all equilibria, with their type, eigenvalues and eigenvectors.") { json };
        var modelOptions = new ModelOptions(command);
        command.SetAction((parsed, cancellation) =>
        {
            Model model = modelOptions.Load(parsed);
            ImmutableArray<Equilibrium> equilibria = Equilibrium.FindAll(model, cancellation);
            if (parsed.GetValue(json))
            {
                Answer.Json(parsed, (writer, output) =>
                {
                    writer.WriteStartArray();
                    foreach (Equilibrium equilibrium in equilibria)
                        EquilibriumSummary.Write(model, equilibrium, output);
                    writer.WriteEndArray();
                });
            }
            else
            {
                Answer.Text(parsed, EquilibriumSummary.Lines(model, equilibria));
            }
            if (equilibria.Length >= Countless)
                Answer.Warn(parsed, ["So many equilibria suggest that they go on without end, as in a periodic model. The list is then only a part."]);
            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }
}
