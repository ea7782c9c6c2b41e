namespace Continuation.Tests.Maps;

/// <summary>Maps whose bifurcations are known in closed form or are classical.</summary>
internal static class KnownMaps
{
    public static Model Logistic { get; } = Model.Parse("par r=2.5\nx(t+1)=r*x*(1-x)\ninit x=0.3");

    public static Model Henon { get; } = Model.Parse("par a=1.4, b=0.3\nx(t+1)=1-a*x^2+y\ny(t+1)=b*x\ninit x=0.1, y=0.1");

    public static Model DelayedLogistic { get; } = Model.Parse("par r=1.9\nx(t+1)=r*x*(1-y)\ny(t+1)=x\ninit x=0.3, y=0.3");

    public static Model Tent { get; } = Model.Parse("par r=1.5\nx(t+1)=r*min(x,1-x)\ninit x=0.3");
}
