namespace Continuation.Reporting.Sweeps;

/// <summary>What the headings of a table can mean: the model's names, and columns of text.</summary>
internal sealed record Headings(Model Model, string Varied, string[] Labels)
{
    private static readonly string[] UsualLabels = ["name", "id", "label"];

    public bool IsLabel(string heading) => Labels.Contains(heading, Names.Comparer) || (UsualLabels.Contains(heading, Names.Comparer) && !InModel(heading));

    public bool IsValue(string heading) => !IsLabel(heading) && InModel(heading);

    public bool IsVaried(string heading) => IsValue(heading) && Model.FullName(heading) == Model.FullName(Varied);

    private bool InModel(string heading) => Model.Find(Model.Parameters, heading) >= 0 || Model.Find(Model.Variables, heading) >= 0;
}
