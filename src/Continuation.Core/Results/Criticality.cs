namespace Continuation;

/// <summary>On which side of a Hopf point, a period doubling or a torus bifurcation the new solutions lie.</summary>
public enum Criticality
{
    /// <summary>Where the old solution has lost its stability, which they take over. The change is gradual.</summary>
    Supercritical,

    /// <summary>Where the old solution is still stable, and they are not. The change is a jump.</summary>
    Subcritical,
}
