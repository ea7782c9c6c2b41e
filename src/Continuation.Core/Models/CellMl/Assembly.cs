using Continuation.Models.Exchange;

namespace Continuation.Models.CellMl;

/// <summary>Makes every component of a model, with a copy for each import, and connects their variables.</summary>
internal sealed class Assembly
{
    private readonly UnitTable units = new();
    private readonly HashSet<string> taken;
    private int variables;

    public Assembly(CellMlFile file)
    {
        taken = [.. file.Components.Keys];
        Build(file, [.. file.Components.Keys], name => name);
    }

    public List<Component> Components { get; } = [];

    private static void Connect(CellMlFile file, Dictionary<string, Component> made)
    {
        foreach (Element connection in file.Root.All("connection"))
        {
            Element ends = connection.First("map_components") ?? connection;
            string first = file.Named(ends, "component_1"), second = file.Named(ends, "component_2");
            if (!made.TryGetValue(first, out Component? one) || !made.TryGetValue(second, out Component? other))
                continue;
            foreach (Element mapping in connection.All("map_variables"))
                one.Find(mapping.Required("variable_1"), mapping).Connect(other.Find(mapping.Required("variable_2"), mapping), mapping);
        }
    }

    // Makes some of a file's components, and the connections among those.
    private Dictionary<string, Component> Build(CellMlFile file, List<string> wanted, Func<string, string> rename)
    {
        var made = new Dictionary<string, Component>();
        foreach (string name in wanted)
        {
            var (element, source) = file.Components[name];
            made[name] = source is null ? Add(new(rename(name), element, file, units)) : Import(element, source, rename(name));
        }

        Connect(file, made);
        return made;
    }

    // What comes with an imported component keeps its name if that is free, and else has the import's name before it.
    private Component Import(Element element, CellMlFile source, string name)
    {
        string original = source.Named(element, "component_ref");
        string Rename(string inner) => inner == original ? name : taken.Add(inner) ? inner : Unused($"{name}.{inner}");
        return Build(source, source.Family(original), Rename)[original];
    }

    private string Unused(string name)
    {
        while (!taken.Add(name))
            name += "_";
        return name;
    }

    private Component Add(Component component)
    {
        if (Components.Count >= ExchangeLimits.Components || (variables += component.Variables.Count) > ExchangeLimits.ComponentVariables)
            throw component.Element.Error(
                $"The model has more than the limit of {ExchangeLimits.Components} components or {ExchangeLimits.ComponentVariables} variables.");
        Components.Add(component);
        return component;
    }
}
