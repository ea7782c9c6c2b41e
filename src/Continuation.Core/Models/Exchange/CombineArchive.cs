namespace Continuation.Models.Exchange;

/// <summary>Finds the model in a COMBINE archive, or in a zip file that has no manifest.</summary>
internal sealed class CombineArchive
{
    private const string ManifestName = "manifest.xml";
    private const int MostNamed = 8;

    // The root element stands within this many bytes, even after a licence in a comment.
    private const int StartLength = 1 << 14;

    private readonly Archive archive;
    private readonly (string Path, string Format, bool IsMaster)[] contents = [];

    private CombineArchive(Archive archive)
    {
        this.archive = archive;

        // A folder that was zipped by hand has its manifest one level down.
        IEnumerable<string> manifests = archive.Paths.Where(path => Path.GetFileName(path) == ManifestName);
        if (manifests.MinBy(path => path.Length) is { } manifest)
        {
            contents =
            [
                .. from content in Root(manifest).Children
                   where content.Name == "content"
                   select (Find(manifest, content["location"]), content["format"] ?? "", IsTrue(content["master"])),
            ];
        }
    }

    /// <summary>The path of the one model that is meant.</summary>
    /// <exception cref="InputException">There is none, or nothing tells which of several it is.</exception>
    public static string ModelIn(Archive archive) => new CombineArchive(archive).Choose();

    private static bool IsTrue(string? flag) => flag == "1" || Names.Same(flag ?? "", "true");

    private static bool Mentions(string text, params string[] words) =>
        Array.Exists(words, word => text.Contains(word, StringComparison.OrdinalIgnoreCase));

    private string Choose()
    {
        string[] models = Models();
        string[] masters = [.. contents.Where(entry => entry.IsMaster).Select(entry => entry.Path).Intersect(models)];
        if (masters.Length == 0 && models.Length > 1)
            masters = [.. SimulatedModels().Intersect(models)];
        return (masters.Length > 0 ? masters : models) switch
        {
            [] => throw archive.Error($"The archive holds no SBML or CellML model. {Listed([.. archive.Paths])}"),
            [var only] when archive.Has(only) => only,
            [var only] => throw archive.Error($"The manifest lists {Names.Quote(only)}, which is missing or empty."),
            var several => throw archive.Error(
                $"The archive holds {models.Length} models, and no manifest marks just one as the master. "
                + $"{Listed(several)} Unpack it, and give the one that you want."),
        };
    }

    // Where the manifest says only that its files are XML, or there is none, their content tells.
    private string[] Models()
    {
        IEnumerable<string> listed =
            contents.Where(entry => Mentions(entry.Format, "sbml", "cellml")).Select(entry => entry.Path);
        if (listed.Distinct().ToArray() is [_, ..] models)
            return models;
        string[] files =
            [.. archive.Paths.Where(path => Mentions(Path.GetExtension(path), ".xml", ".sbml", ".cellml"))];
        return files.Length <= ExchangeLimits.Files
            ? Array.FindAll(files, path => OpensModel(archive.Start(path, StartLength)))
            : throw archive.Error(
                $"The archive lists no model, and has more than the limit of {ExchangeLimits.Files} XML files.");
    }

    // SED-ML names its model's namespace too, but has another root.
    private static bool OpensModel(string start) =>
        Mentions(start, "<sbml", ":sbml ", "www.cellml.org/cellml/") && !Mentions(start, "<sedML");

    // The master is often the description of a simulation, which names its model.
    private IEnumerable<string> SimulatedModels() =>
        from entry in contents
        where entry.IsMaster && Mentions(entry.Format, "sed-ml", "sedml") && archive.Has(entry.Path)
        from model in Root(entry.Path).All("listOfModels").SelectMany(list => list.All("model"))
        select Find(entry.Path, model["source"]);

    // A location is a URI, but many writers leave a file's name as it is.
    private string Find(string from, string? location)
    {
        string plain = Archive.Resolve(from, location ?? "");
        return archive.Has(plain) ? plain : Uri.UnescapeDataString(plain);
    }

    private Element Root(string path) => new XmlFile(archive.Text(path), archive.TitleOf(path), null).Root;

    private static string Listed(string[] paths) => paths.Length == 0
        ? "It is empty."
        : $"It has {string.Join(", ", paths.Take(MostNamed).Select(Names.Quote))}"
            + (paths.Length > MostNamed ? " and more." : ".");
}
