using System.Collections.Immutable;

namespace Continuation.Models;

/// <summary>The <c>.ode</c> files embedded in the library.</summary>
internal static class BuiltInModels
{
    public static ImmutableArray<string> All { get; } =
    [
        "fitzhugh-nagumo", "fitzhugh-nagumo-sine", "fitzhugh-nagumo-slow",
        "hodgkin-huxley", "hodgkin-huxley-absolute", "hodgkin-huxley-forced", "hodgkin-huxley-vm", "hodgkin-huxley-vn",
        "morris-lecar", "morris-lecar-sodium",
    ];

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(BuiltInModels).Assembly.GetManifestResourceStream(name + ".ode")!);
        return reader.ReadToEnd();
    }
}
