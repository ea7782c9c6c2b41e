using System.Numerics;

namespace Continuation.Numerics;

/// <summary>
/// The eigenvalues of an operator T that lie outside or near the unit circle, with a check that none outside is missed.
/// If θ is an eigenvalue, the start v has a part γ along its left eigenvector with |γ p(θ)| ≤ ‖p(T) v‖, for every polynomial p. Arnoldi's
/// polynomial makes the right side tiny. Once that leaves no room for a random start's γ anywhere on or outside the circle, only the
/// eigenvalues found are there. One start sees one copy of a multiple eigenvalue, so the search is repeated across all that it has found.
/// </summary>
internal sealed class DominantSubspace
{
    // The residual of an eigenvector that has converged.
    private const double Tolerance = 1e-11;

    // A random start has a smaller part along a given vector, relative to the usual one, about this often.
    private const double FailureProbability = 1e-6;

    /// <summary>Eigenvalues nearer than this to one that was found are its copies, and so near the circle they are searched for.</summary>
    public const double CopyDistance = 1e-3;

    // So many eigenvalues inside the circle should converge too.
    private const int Leading = 4;

    // They may lie in a cluster, so they get only this many Arnoldi steps.
    private const int MostStepsForLeading = 36;

    // The Ritz values are first computed after so many steps.
    private const int FirstSteps = 12;

    private const int MostSteps = 400, MostSearches = 48, MostStableCopies = 8, PointsOnCircle = 16;

    private DominantSubspace()
    {
    }

    /// <summary>Spans the invariant subspace of the <see cref="Eigenvalues"/>.</summary>
    public Basis Basis { get; } = new();

    /// <summary>Those that have converged.</summary>
    public List<Complex> Eigenvalues { get; } = [];

    /// <summary>The largest Ritz value that has not converged, if there is one.</summary>
    public RitzPair? FirstUnconverged { get; private set; }

    /// <summary>Whether the check has shown that no other lies outside the circle.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Null if an image is not finite, or the work is interrupted.</summary>
    /// <param name="apply">Replaces a vector by its image.</param>
    /// <param name="size">The vectors' length.</param>
    /// <param name="least">The modulus of the smallest eigenvalue that is worth having.</param>
    public static DominantSubspace? Of(Action<double[]> apply, int size, double least)
    {
        var found = new DominantSubspace();
        var random = new SeededRandom(1);
        for (int search = 0; search < MostSearches; search++)
        {
            var arnoldi = new Arnoldi(apply, found.Basis, random.NextVector(size));
            if (Converge(arnoldi, size, least, needsLeading: search == 0) is not var (pairs, isChecked))
                return null;
            found.FirstUnconverged = search == 0 ? Array.Find(pairs, pair => !HasConverged(pair)) : found.FirstUnconverged;
            found.Lock(arnoldi, Array.FindAll(pairs, pair => HasConverged(pair) && (search == 0 || IsCritical(pair))), size);
            found.IsComplete = isChecked && !Array.Exists(pairs, pair => pair.Value.Magnitude >= 1);
            bool mayHaveCopies = Array.Exists(pairs, pair => HasConverged(pair) && IsCritical(pair));
            if (!isChecked || !mayHaveCopies || (found.IsComplete && search >= MostStableCopies))
                break;
        }
        return found;
    }

    private static bool HasConverged(RitzPair pair) => pair.Residual < Tolerance * Math.Max(1, pair.Value.Magnitude);

    private static bool IsCritical(RitzPair pair) => pair.Value.Magnitude > 1 - CopyDistance;

    private static (RitzPair[] Pairs, bool IsChecked)? Converge(Arnoldi arnoldi, int size, double least, bool needsLeading)
    {
        if (arnoldi.IsExhausted)
            return ([], true);
        for (int steps = FirstSteps; ; steps += Math.Max(FirstSteps / 2, steps / 4))
        {
            if (!arnoldi.ExtendTo(steps) || arnoldi.Pairs(least) is not { } pairs)
                return null;
            bool isChecked = ExcludesOthers(pairs, arnoldi.LogResidual, size);
            bool hasLeading = pairs.Where(pair => !IsCritical(pair) && pair.Value.Magnitude > least).Take(Leading).All(HasConverged);
            if ((isChecked && (hasLeading || !needsLeading || steps >= MostStepsForLeading)) || steps >= MostSteps || arnoldi.IsExhausted)
                return (pairs, isChecked);
        }
    }

    /// <summary>With its other roots inside the circle, p is smallest on the circle itself, and there beside a root.</summary>
    private static bool ExcludesOthers(RitzPair[] pairs, double logResidual, int size)
    {
        double LogPolynomial(double angle)
        {
            Complex point = Complex.FromPolarCoordinates(1, angle);
            return pairs.Sum(pair => Math.Log(Math.Max((point - pair.Value).Magnitude, HasConverged(pair) ? CopyDistance : 0)));
        }

        IEnumerable<double> angles = Enumerable.Range(0, PointsOnCircle + 1).Select(k => Math.PI * k / PointsOnCircle)
            .Concat(pairs.Where(pair => pair.Value.Imaginary > 0).Select(pair => pair.Value.Phase));
        return pairs.All(pair => HasConverged(pair) || pair.Value.Magnitude < 1)
            && angles.Min(LogPolynomial) - logResidual > Math.Log(Math.Sqrt(size) / FailureProbability);
    }

    /// <summary>Replaces the Krylov space in the basis by the span of some of its eigenvectors.</summary>
    private void Lock(Arnoldi arnoldi, RitzPair[] pairs, int size)
    {
        // The eigenvector of a real eigenvalue is real but for a common factor.
        static IEnumerable<double> Part(RitzPair pair)
        {
            if (pair.Value.Imaginary != 0)
                return pair.Coordinates.Select(z => pair.Value.Imaginary > 0 ? z.Real : z.Imaginary);
            Complex largest = pair.Coordinates.MaxBy(Complex.Abs);
            return pair.Coordinates.Select(z => (z / largest).Real);
        }

        double[][] vectors = Array.ConvertAll(pairs, pair => Basis.AddTo(new double[size], [.. Part(pair)], arnoldi.First));
        Basis.Truncate(arnoldi.First);
        Array.ForEach(vectors, vector => Basis.Add(vector));
        Eigenvalues.AddRange(pairs.Select(pair => pair.Value));
    }
}
