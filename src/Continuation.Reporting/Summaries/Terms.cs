namespace Continuation.Reporting.Summaries;

/// <summary>The words for a model's cycles. Only a membrane potential fires and has spikes.</summary>
internal sealed record Terms(bool IsNeural, string Rhythm, string Peak)
{
    public static Terms Of(Model model) =>
        model.Principal.IsPotential ? new(true, "firing", "spike") : new(false, "oscillation", "peak");
}
