using Continuation.Models.Reading;

namespace Continuation;

// Sets of values: those that the model's text names, and XPPAUT's .set files.
public sealed partial class Model
{
    /// <summary>The names of the file's <c>set</c> statements.</summary>
    public IReadOnlyCollection<string> SetNames => notes.Sets.Keys;

    /// <summary>
    /// Applies the parameter values, initial values and options of one of the file's <c>set</c> statements.
    /// </summary>
    /// <exception cref="InputException">There is no such set.</exception>
    public Model WithSet(string name)
    {
        if (!notes.Sets.TryGetValue(name, out List<Setting>? settings))
            throw Names.Unknown("set", name, SetNames);
        return WithValues(settings.Where(HasName)).WithNotes(settings.Where(setting => !HasName(setting)), []);
    }

    /// <summary>
    /// Applies the parameter values, initial values and time span of a <c>.set</c> file that XPPAUT has saved. They
    /// are matched by name. What the model lacks is left out, and named in <see cref="Warnings"/>.
    /// </summary>
    /// <exception cref="InputException">
    /// The file cannot be read, is not a whole <c>.set</c> file, or shares no name with the model.
    /// </exception>
    public Model WithSetFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var file = SetFile.Load(path);
        Setting[] values = [.. file.Values.Select(value => value with { Name = TitleOfWritten(value.Name) })];
        string[] unknown = [.. values.Where(value => !HasName(value)).Select(value => value.Name)];
        if (unknown.Length == values.Length)
            throw file.Error($"It has none of the names of {Name}, so it belongs to another model.");
        string[] unset = [.. Variables.Except(values.Select(value => value.Name))];
        IEnumerable<string> warnings = file.Misfits(unknown, unset, IsMap, notes.Folding.Variables.Length > 0);
        return WithValues(values.Where(HasName)).WithNotes(file.Options, warnings);
    }

    private string TitleOfWritten(string name) => Definitions.Find(name)?.Title ?? FullName(name);

    private bool HasName(Setting setting) => Parameters.Contains(setting.Name) || Variables.Contains(setting.Name);

    private Model WithValues(IEnumerable<Setting> settings) => settings.Aggregate(this, (model, setting) =>
        Parameters.Contains(setting.Name)
            ? model.WithParameter(setting.Name, setting.Value)
            : model.WithInitial(setting.Name, setting.Value));

    private Model WithNotes(IEnumerable<Setting> options, IEnumerable<string> warnings)
    {
        ModelNotes added =
            notes with { Options = [.. notes.Options, .. options], Warnings = [.. Warnings, .. warnings] };
        return new(added, equations, ParameterValues, InitialValues);
    }
}
