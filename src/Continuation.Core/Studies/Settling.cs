namespace Continuation.Studies;

/// <summary>What a model does, as the rest of a sentence that explains why a question has no answer.</summary>
internal static class Settling
{
    public static string Describe(Settlement settled) => settled.Kind switch
    {
        AttractorKind.Chaotic => "is chaotic",
        AttractorKind.Quasiperiodic => "is quasi-periodic",
        AttractorKind.Unbounded => "runs off to infinity",
        AttractorKind.Continuum => "comes to rest at a state that is not isolated",
        AttractorKind.Equilibrium => settled.Solution is null ? "comes to rest at a singular state" : "comes to rest",
        AttractorKind.Periodic when settled.Model.IsMap => "reaches a periodic orbit, whose period is a whole number",
        AttractorKind.Periodic => settled.Solution is null ? "reaches a cycle that could not be solved for" : "oscillates",
        _ => "does not settle",
    };
}
