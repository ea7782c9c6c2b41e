namespace Continuation.Reporting;

/// <summary>The words by which commands and pages name measures.</summary>
public static class MeasureNames
{
    /// <summary>The one word that <c>plot --show</c> takes for a measure.</summary>
    public static string Of(Measure measure) => measure switch
    {
        Measure.FiringRate => "rate",
        Measure.SmallOscillations => "small",
        Measure.ActivePhase => "active",
        Measure.DutyCycle => "duty",
        Measure.ActionPotentialDuration => "apd",
        _ => measure.ToString().ToLowerInvariant(),
    };

    internal static bool IsOfRhythm(Measure measure) =>
        measure is Measure.Spikes or Measure.SmallOscillations or Measure.ActivePhase or Measure.DutyCycle or Measure.ActionPotentialDuration;
}
