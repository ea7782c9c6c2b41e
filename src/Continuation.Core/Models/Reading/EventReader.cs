using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>Reads what follows <c>global</c>: <c>direction condition {name=formula; ...}</c>.</summary>
internal static class EventReader
{
    public static ModelEvent Read(Snippet statement, Definitions definitions, Binder binder)
    {
        int signEnd = statement.Find(" {"), open = statement.Text.LastIndexOf('{');
        if (statement.Text[..signEnd] is not ("1" or "+1" or "-1" or "0") || open <= signEnd || statement.Find("}", open) != statement.Length - 1)
            throw statement.Error("Expected an event such as: global 1 v-30 {v=-65; u=u+8}, whose direction is 1, -1 or 0.");
        Snippet watched = statement[signEnd..open].Trim();
        Node condition = binder.Bind(watched[0] == '{' && watched.Text.EndsWith('}') ? watched[1..^1] : watched);
        if (Switching.Margin(condition) is { } margin)
        {
            watched.Warn("The event happens where this inequality changes. "
                + "XPPAUT would look for a change of sign in its value, which is 0 or 1.");
            condition = margin;
        }

        var targets = new List<Node>();
        var values = new List<Node>();
        Node? stop = null;
        foreach (Snippet assignment in statement[(open + 1)..^1].Split(";").Where(part => part.Trim().Length > 0))
        {
            int equals = assignment.Find("=");
            if (equals == assignment.Length)
                throw assignment.Trim().Error("Expected an assignment, name=formula.");
            Snippet name = assignment[..equals].Trim();
            Node value = binder.Bind(assignment[(equals + 1)..]);
            if (definitions.Find(name.Text) is { Role: Role.Variable or Role.Parameter } definition)
            {
                // As in XPPAUT, a formula sees the variables that were assigned before it, but the old parameters and fixed quantities.
                if (definition.Role == Role.Variable)
                    binder.Assigned[definition] = value;
                Node target = binder.Resolve(definition, name);
                if (!targets.Contains(target))
                {
                    targets.Add(target);
                    values.Add(value);
                }

                values[targets.IndexOf(target)] = value;
            }
            else if (Names.Same(name.Text, "arret"))
            {
                stop = value is { IsConstant: true, Value: <= 0 } ? null : value;
            }
            else if (!Names.Same(name.Text, "out_put") && !Names.Same(name.Text, "no_interp"))
            {
                string hint = Names.Suggest(name.Text, definitions.AllNames.Except([name.Text], Names.Comparer));
                throw name.Error($"An event can set only a variable or a parameter, and {name.Quoted} is neither.{hint}");
            }
        }

        binder.Assigned.Clear();
        return new(statement.Place, (int)NumberText.Prefix(statement.Text), condition, [.. targets], [.. values], stop);
    }
}
