using Continuation.Reporting.Files;
using Continuation.Reporting.Responses;

namespace Continuation.Reporting;

/// <summary>Saves and draws phase responses and interaction functions. Every file is replaced atomically.</summary>
public static class PhaseResponseFiles
{
    /// <summary>Writes a table with the columns t, phase, each variable, and each variable's response as Z_ and its name.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void SaveTable(PhaseResponse response, string path)
    {
        ArgumentNullException.ThrowIfNull(response);
        Csv.Save(
            path,
            [response.Model.TimeName, "phase", .. response.Model.Variables, .. response.Model.Variables.Select(name => $"Z_{name}")],
            response.Times.Select((time, k) =>
                (CsvCell[])[time, time / response.Period, .. response.States.Concat(response.Response).Select(row => (CsvCell)row[k])]));
    }

    /// <summary>Writes a table with the columns lead, phase, H and drift.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void SaveTable(Interaction interaction, string path)
    {
        ArgumentNullException.ThrowIfNull(interaction);
        Csv.Save(
            path,
            ["lead", "phase", "H", "drift"],
            interaction.Leads.Select((lead, k) => (CsvCell[])[lead, lead / interaction.Period, interaction.Function[k], interaction.Drift[k]]));
    }

    /// <summary>Draws one period of a variable, and responses below it.</summary>
    /// <param name="response">The phase response.</param>
    /// <param name="path">The picture's file, whose extension chooses PNG, SVG or PDF.</param>
    /// <param name="variables">Those whose responses are drawn; the first four unless given.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">A name is unknown, there are too many, or the file cannot be written.</exception>
    public static void Draw(PhaseResponse response, string path, IReadOnlyList<string>? variables = null, string? title = null)
    {
        ArgumentNullException.ThrowIfNull(response);
        ResponseFigure.Of(response, variables ?? [], title).Save(path);
    }

    /// <summary>Draws the interaction function, and below it the drift with the locked states.</summary>
    /// <param name="interaction">The interaction.</param>
    /// <param name="path">The picture's file, whose extension chooses PNG, SVG or PDF.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Draw(Interaction interaction, string path, string? title = null)
    {
        ArgumentNullException.ThrowIfNull(interaction);
        ResponseFigure.Of(interaction, title).Save(path);
    }
}
