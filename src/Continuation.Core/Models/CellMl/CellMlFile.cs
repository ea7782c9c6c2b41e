using Continuation.Models.Exchange;
using Continuation.Models.Reading;

namespace Continuation.Models.CellMl;

/// <summary>One CellML file: what it defines, what it imports, and which of its components hold which.</summary>
internal sealed class CellMlFile
{
    private const string LinkSpace = "http://www.w3.org/1999/xlink";

    private static readonly string[] Spaces = ["http://www.cellml.org/cellml/1.0#", "http://www.cellml.org/cellml/1.1#", "http://www.cellml.org/cellml/2.0#"];

    // The union of versions 1.0, 1.1 and 2.0.
    private static readonly Vocabulary Core = new(
        "CellML",
        [
            "model: import units component group encapsulation connection: name",
            "import: units component:",
            "units: unit: name base_units units_ref",
            "unit:: units prefix exponent multiplier offset",
            "component: units variable math reaction reset: name component_ref",
            "variable:: name units initial_value interface public_interface private_interface",
            "group: relationship_ref component_ref:",
            "encapsulation: component_ref:",
            "relationship_ref:: relationship name",
            "component_ref: component_ref: component",
            "connection: map_components map_variables: component_1 component_2",
            "map_components:: component_1 component_2",
            "map_variables:: variable_1 variable_2",
        ],
        ": id");

    private readonly Dictionary<Element, CellMlFile> imports = [];
    private readonly ILookup<string, string> encapsulated;

    private CellMlFile(Element root, FlatModel model, Dictionary<string, CellMlFile?> opened, int depth)
    {
        Root = root;
        Core.Check(root, model);
        foreach (Element import in root.All("import"))
            imports[import] = Import(import, model, opened, depth + 1);
        (Components, Units) = (Declared("component"), Declared("units"));
        IEnumerable<Element> groups = root.All("group").Where(group => group.All("relationship_ref").Any(kind => kind["relationship"] == "encapsulation"));
        Element[] references =
            [.. groups.Concat(root.All("encapsulation")).SelectMany(group => group.Descendants()).Where(child => child.Name == "component_ref")];
        var pairs =
            from parent in references
            from child in parent.All("component_ref")
            select (Parent: Named(parent, "component"), Child: Named(child, "component"));
        encapsulated = pairs.ToLookup(pair => pair.Parent, pair => pair.Child);
    }

    public Element Root { get; }

    /// <summary>Each by its name here, with the file that it is imported from, if it is.</summary>
    public Dictionary<string, (Element Element, CellMlFile? From)> Components { get; }

    public Dictionary<string, (Element Element, CellMlFile? From)> Units { get; }

    public static bool Recognises(Element root) => root.Name == "model" && Spaces.Contains(root.Space);

    /// <summary>The model's own file, with all that it imports.</summary>
    public static CellMlFile Open(Element root, FlatModel model)
    {
        Dictionary<string, CellMlFile?> opened = [];
        if (root.File.Path is { } path)
            opened[Beside(root.File, Path.GetFileName(path))] = null;
        return new(root, model, opened, 0);
    }

    /// <summary>An attribute that names one of this file's components.</summary>
    public string Named(Element element, string attribute)
    {
        string name = element.Required(attribute);
        if (Components.ContainsKey(name))
            return name;
        string where = Root.File == element.File ? "" : $" in {Root.File.Title}";
        throw element.Error($"There is no component {Names.Quote(name)}{where}.{Names.Suggest(name, Components.Keys)}");
    }

    /// <summary>A component and all that it encapsulates, which come with it when it is imported.</summary>
    public List<string> Family(string component)
    {
        List<string> family = [component];
        HashSet<string> seen = [component];
        for (int i = 0; i < family.Count; i++)
            family.AddRange(encapsulated[family[i]].Where(seen.Add).ToArray());
        return family;
    }

    private static string Beside(XmlFile file, string name) => file.Archive is null
        ? Path.GetFullPath(Path.Combine(Path.GetDirectoryName(file.Path) ?? "", name))
        : Archive.Resolve(file.Path!, name);

    private static CellMlFile Import(Element import, FlatModel model, Dictionary<string, CellMlFile?> opened, int depth)
    {
        string link = import.Attribute(LinkSpace, "href") ?? throw import.Error("<import> needs the attribute 'xlink:href'.");
        string name = Uri.UnescapeDataString(link).Replace('\\', '/');
        if (name.Contains(':') || name.StartsWith('/') || name.Any(char.IsControl))
            throw import.Error(
                $"The import {Names.Quote(link)} is not opened: no URL or absolute path ever is. Put the file beside the model, and give its name.");
        if (import.File.Path is null)
            throw import.Error($"The import of {Names.Quote(link)} works only in a model that is loaded from a file.");
        Archive? archive = import.File.Archive;
        string path = Beside(import.File, name);
        if (opened.TryGetValue(path, out CellMlFile? known))
            return known ?? throw import.Error($"{Names.Quote(link)} imports itself, directly or through other files.");
        if (depth > ExchangeLimits.ImportDepth || opened.Count > ExchangeLimits.Files)
            throw import.Error($"The limit is {ExchangeLimits.Files} imported files, nested {ExchangeLimits.ImportDepth} deep.");

        // A pipe or a device has no length, and could keep the reader waiting.
        if (!(archive?.Has(path) ?? new FileInfo(path) is { Exists: true, Length: > 0 }))
            throw import.Error($"The imported file {Names.Quote(link)} is not beside the model, or is empty.");
        opened[path] = null;
        string text = archive?.Text(path) ?? TextFile.Read(path, limit: ExchangeLimits.FileSize);
        string title = Names.Printable(Path.GetFileName(path));
        Element? root = XmlFile.Recognises(text)
            ? new XmlFile(text, title, path, isImported: true) { Archive = archive }.Root
            : null;
        return opened[path] = root is not null && Recognises(root) ? new(root, model, opened, depth)
            : throw import.Error($"{Names.Quote(link)} is not a CellML file.");
    }

    private Dictionary<string, (Element, CellMlFile?)> Declared(string kind)
    {
        var declared = new Dictionary<string, (Element Element, CellMlFile?)>();
        foreach (Element child in Root.Children.Where(child => child.Space == Root.Space))
        {
            foreach (Element element in child.Name == "import" ? child.All(kind) : child.Name == kind ? [child] : [])
            {
                string name = element.Identifier("name");
                if (!declared.TryAdd(name, (element, imports.GetValueOrDefault(child))))
                    throw element.Error($"{Names.Quote(name)} is already declared on {declared[name].Element.Place}.");
            }
        }

        return declared;
    }
}
