using System.Numerics;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>A homoclinic orbit, truncated to a finite time, with projection conditions at its saddle.</summary>
internal sealed class HomoclinicSystem : OrbitSystem
{
    private const int MostNewtonSteps = 15;
    private const double Converged = 1e-9;

    private readonly SaddleConditions conditions;
    private readonly EigenvalueSolver eigenvalues;

    public HomoclinicSystem(Problem problem)
        : this(problem, new SaddleConditions(problem))
    {
    }

    private HomoclinicSystem(Problem problem, SaddleConditions conditions)
        : base(problem, conditions) => (this.conditions, eigenvalues) = (conditions, new(problem.Dimension));

    /// <summary>The saddle at the last anchoring.</summary>
    public double[] Saddle => conditions.Saddle;

    /// <summary>The sum of the real parts of the eigenvalues nearest the imaginary axis on either side.</summary>
    public static double SaddleQuantity(Complex[] eigenvalues) =>
        eigenvalues.Last(value => value.Real > 0).Real + eigenvalues.First(value => value.Real <= 0).Real;

    /// <summary>Fits the system to an orbit, and to the saddle near a guess. False if there is no saddle.</summary>
    public bool Anchor(double[] u, double[] saddleGuess)
    {
        Fit(u);
        return conditions.Anchor(saddleGuess, Orbit.Parameters, Scales);
    }

    /// <summary>The spectrum of the saddle at these parameters, or null if it is no longer of the kind that was anchored.</summary>
    public override EquilibriumReading? Examine(ReadOnlySpan<double> u)
    {
        int n = Problem.Dimension;
        Field.SetFree(u[^Problem.Ranges.Length..]);
        if (new RootFinder(Field, Scales).Find(AsOrbit(u.ToArray()).MeshPoint(0)) is not { } saddle)
            return null;
        var jacobian = new double[n * (n + Field.FreeCount)];
        Field.Linearize(saddle, new double[n], jacobian);
        return eigenvalues.Solve(jacobian, n + Field.FreeCount, Scales) is { } values && values.Count(value => value.Real <= 0) == conditions.StableCount ? new(values) : null;
    }

    /// <summary>With one parameter the orbit is isolated: plain Newton's method, in place.</summary>
    public bool Solve(double[] u)
    {
        var update = new double[u.Length];
        for (int step = 0; step < MostNewtonSteps && Linearize(u); step++)
        {
            Correction(update);
            double size = Norm(update);
            if (!(size < 1))
                return false;
            Vectors.AddScaled(u, 1, update);
            if (size < Converged)
                return true;
        }
        return false;
    }
}
