using Continuation.Reporting;

namespace Continuation.Tests.Reporting.Summaries;

internal static class Printing
{
    /// <summary>The verbose summary, with Unix line ends.</summary>
    public static string Printed(Diagram diagram) => Summary.Of(diagram, modelWarnings: true, verbose: true).ToString().ReplaceLineEndings("\n");
}
