using System.CommandLine;
using Continuation.Reporting;
using static System.FormattableString;

namespace Continuation.Cli;

/// <summary><c>prc</c>: the phase response curve of a cycle, and what it predicts for two coupled cells.</summary>
internal sealed class PrcCommand
{
    private readonly Command command = new("prc", "Compute the phase response curve of a cycle, and how two weakly coupled cells lock.");
    private readonly ModelOptions model;
    private readonly PictureOptions pictures;
    private readonly Option<int?> cycle = new("--cycle") { HelpName = "N", Description = "Which cycle, if there are several. Without it they are listed." };
    private readonly Option<string> orbit = new("--orbit")
    {
        HelpName = "LABEL|VALUE",
        Description = "With a saved diagram as MODEL: its cycle at a special point, or at a value of its parameter, stable or not.",
    };
    private readonly Option<string[]> coupling = new("--coupling")
    {
        HelpName = "NAME=FORMULA",
        Description = "A term that another such cell adds to a variable's rate, with V_pre or V' for its V, as in V=(V_pre-V)/C. Repeatable.",
    };
    private readonly Option<string[]> variable = new("--variable")
    {
        HelpName = "NAME",
        Description = "Draw this variable's response. The first four unless given. Repeatable.",
    };
    private readonly Option<int?> points = new("--points") { HelpName = "N", Description = "Give the table and the JSON at so many evenly spaced times." };
    private readonly Option<bool> json = Answer.JsonOption();

    private PrcCommand() => (model, pictures) = (new(command), new(command, "The folder for the tables and pictures: out unless given.", defaultFolder: "out"));

    public static Command Create()
    {
        var prc = new PrcCommand();
        prc.command.AddOptions(prc.cycle, prc.orbit, prc.coupling, prc.variable, prc.points, prc.json);
        prc.command.SetWork(prc.Run);
        return prc.command;
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        string? choice = parsed.GetValue(orbit);
        Diagram? saved = choice is null ? null : model.LoadDiagram(parsed, orbit);
        Model cell = saved?.Model ?? model.Load(parsed);
        Dictionary<string, string> terms = OptionValue.Formulas(parsed, coupling, cell, "V=V_pre-V");
        int? number = parsed.GetValue(cycle);
        pictures.CheckFolder(parsed, "prc.csv");
        PhaseResponse response = AllOrNothing.Run(
            () => saved is null ? PhaseResponse.Compute(cell, number, cancellation) : OfDiagram(saved, choice!, number, cancellation), cancellation);
        Interaction? interaction = terms.Count > 0 ? response.Couple(terms, cancellation) : null;
        PhaseResponse sampled = parsed.GetValue(points) is { } count ? response.Resampled(count) : response;
        string[] drawn = [.. (parsed.GetValue(variable) ?? []).SelectMany(names => names.Split(','))];

        // An unknown name is refused before anything is printed.
        Array.ForEach(drawn, name => response.Model.VariableIndex(name.Trim()));

        Answer.Print(parsed, Summary.Of(parsed.GetValue(json) ? sampled : response, interaction), parsed.GetValue(json));
        pictures.RenewFile(parsed, "prc.csv", wanted: true, path => PhaseResponseFiles.SaveTable(sampled, path));
        pictures.Renew(parsed, "prc", wanted: true, (path, title) => PhaseResponseFiles.Draw(response, path, drawn, title));
        pictures.RenewFile(parsed, "interaction.csv", interaction is not null, path => PhaseResponseFiles.SaveTable(interaction!, path));
        pictures.Renew(parsed, "interaction", interaction is not null, (path, title) => PhaseResponseFiles.Draw(interaction!, path, title));
        return ExitCode.Done;
    }

    private static PhaseResponse OfDiagram(Diagram diagram, string choice, int? number, CancellationToken cancellation)
    {
        BranchPoint[] cycles = [.. OrbitChoice.Read(diagram, choice, stableOnly: false).OrderBy(point => (!point.Stable, point.Cycle!.Period))];
        bool isPlain = cycles.Length == 1 || cycles.Count(point => point.Stable) == 1;
        if (number is null ? isPlain : number >= 1 && number <= cycles.Length)
            return PhaseResponse.Compute(diagram, cycles[(number ?? 1) - 1], cancellation);
        IEnumerable<string> lines = cycles.Select((point, k) =>
            Invariant($"\n  {k + 1}: {(point.Stable ? "stable" : "not stable")}, period {point.Cycle!.Period:g6}"));
        throw new InputException(
            $"The diagram has {cycles.Length} {(cycles.Length == 1 ? "cycle" : "cycles")} there. "
            + $"Choose one by its number, with --cycle:{string.Concat(lines)}");
    }
}
