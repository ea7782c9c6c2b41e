namespace Continuation.Cli.Reproduction;

/// <summary>The phase responses of the two classic ways to start firing.</summary>
internal static class ResponseStudy
{
    private const string Name = "phase-response";

    private const string Text = """
        Morris-Lecar just above the onset of firing, with the two sets of parameters of Rinzel and Ermentrout. Past a SNIC (type I) a kick to V
        nearly always brings the next spike forward. Past a Hopf point (type II) an early kick delays it. The references are the left
        eigenvector of the monodromy matrix, from the variational equations.
        """;

    // The responses are refined to a millionth of their greatest size, which is a few ms/mV.
    private const double Tolerance = 1e-6;

    private static readonly Recipe TypeOne = Response("--use-set snic --set I=45", "Type I", "type-1");
    private static readonly Recipe TypeTwo = Response("--set I=100", "Type II", "type-2");

    public static Study Create() => new(Name, "Phase responses of Morris-Lecar", Text)
    {
        Exhibits =
        [
            new("**Type I,** at I = 45, and two such cells joined by a gap junction.", TypeOne),
            new("**Type II,** at I = 100, with the same coupling.", TypeTwo),
        ],
        Values = [.. Values("type I", TypeOne, 99.29657521, 0.1325782914, 3.737953869), .. Values("type II", TypeTwo, 85.29064104, -0.1795260969, 1.120399353)],
    };

    private static Recipe Response(string settings, string title, string folder) =>
        $"prc morris-lecar {settings} --variable V --coupling 'V=(V_pre-V)/C' --points 11 --json --title '{title}' --out {Name}/{folder}";

    private static Value[] Values(string type, Recipe recipe, double period, double early, double late) =>
    [
        Value.Json($"period of {type}", recipe, "period", period, Value.SciPy),
        Value.Json($"response of {type} to V, at phase 0.2", recipe, "response/V/2", early, Value.SciPy) with { Tolerance = Tolerance },
        Value.Json($"response of {type} to V, at phase 0.7", recipe, "response/V/7", late, Value.SciPy) with { Tolerance = Tolerance },
    ];
}
