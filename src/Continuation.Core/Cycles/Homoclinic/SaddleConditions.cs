using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>Where a connecting orbit starts and ends.</summary>
/// <param name="Saddle">The saddle that it leaves.</param>
/// <param name="Target">The one that it reaches: the same array, for a loop.</param>
/// <param name="Scales">Those of the variables.</param>
/// <param name="StableCount">The dimension of the stable subspace of either saddle.</param>
/// <param name="Weights">Which rows of the projectors are used.</param>
internal sealed record SaddleAnchor(double[] Saddle, double[] Target, double[] Scales, int StableCount, double[][] Weights)
{
    public bool IsHeteroclinic => Target != Saddle;
}

/// <summary>
/// Beyn's projection conditions: the orbit starts in the saddle's unstable subspace and ends in its stable one, or in another saddle's.
/// The error is of second order in the ends' distance from the saddle. The saddle is solved for at each evaluation.
/// </summary>
internal sealed class SaddleConditions(Problem problem) : BoundaryConditions
{
    // The step, as a part of the range, for the derivatives by the parameters. They affect only the rate of convergence.
    private const double Increment = 1e-8;

    private readonly VectorField field = problem.NewField();
    private readonly int n = problem.Dimension;
    private double[] lastStart = [], lastEnd = [], lastParameters = [];
    private double[][] rows = [];
    private double[][]? byParameter;

    public override bool FixesDuration => true;

    /// <summary>The anchor of the frame that the orbit's ends come in.</summary>
    public SaddleAnchor Anchor { get; set; } = new([], [], [], 0, []);

    /// <summary>Finds the saddles near one guess or two, and chooses the conditions for them. Null unless they are saddles of one kind.</summary>
    public SaddleAnchor? AnchorAt(double[] guess, double[]? otherEnd, ReadOnlySpan<double> parameters, double[] scales)
    {
        if (Locate(guess, parameters, scales) is not var (saddle, stable))
            return null;
        int count = Rank(stable);
        if (count <= 0 || count == n)
            return null;
        var reached = otherEnd is null ? (saddle, stable) : Locate(otherEnd, parameters, scales);
        if (reached is not var (target, atTarget) || Rank(atTarget) != count)
            return null;
        double[] unstable = [.. atTarget.Select((value, at) => (at % (n + 1) == 0 ? 1 : 0) - value)];
        return new(saddle, target, scales, count, [.. RowBasis(stable, count), .. RowBasis(unstable, n - count)]);
    }

    public override void Evaluate(ReadOnlySpan<double> start, ReadOnlySpan<double> end, ReadOnlySpan<double> parameters, Span<double> residual)
    {
        (lastStart, lastEnd, lastParameters, byParameter) = (start.ToArray(), end.ToArray(), parameters.ToArray(), null);
        (double[] values, rows) = Conditions(parameters);
        values.CopyTo(residual);
    }

    public override void Differentiate(int condition, Span<double> byStart, Span<double> byEnd, Span<double> byParameters)
    {
        rows[condition].CopyTo(condition < Anchor.StableCount ? byStart : byEnd);
        double[] CentralDifference(ParameterRange range, int k) =>
            Vectors.Difference(Shifted(k, Increment * range.Width), Shifted(k, -Increment * range.Width));
        byParameter ??= [.. problem.Ranges.Select(CentralDifference)];
        for (int k = 0; k < byParameters.Length; k++)
            byParameters[k] = byParameter[k][condition] / (2 * Increment);
    }

    /// <summary>An orthonormal basis of a matrix's rows, by Gram-Schmidt with the longest row first.</summary>
    private List<double[]> RowBasis(double[] matrix, int rank)
    {
        List<double[]> left = [.. matrix.Chunk(n)], basis = [];
        while (basis.Count < rank)
        {
            double[] longest = left.MaxBy(row => Vectors.Dot(row, row))!;
            left.Remove(longest);
            Vectors.Scale(longest, 1 / Vectors.Length(longest));
            left.ForEach(row => Vectors.AddScaled(row, -Vectors.Dot(row, longest), longest));
            basis.Add(longest);
        }
        return basis;
    }

    private double[] Shifted(int parameter, double shift)
    {
        double[] parameters = [.. lastParameters];
        parameters[parameter] += shift;
        return Conditions(parameters).Values;
    }

    private (double[] Values, double[][] Rows) Conditions(ReadOnlySpan<double> parameters)
    {
        var (_, _, scales, stableCount, weights) = Anchor;
        double[] values = new double[n];
        double[][] gradients = [.. weights.Select(_ => new double[n])];

        // The orbit's start moves with the saddle, so it is the better guess once the parameters have changed.
        double[] Unscaled(double[] end) => [.. end.Select((value, i) => value * scales[i])];
        var first = Locate(Unscaled(lastStart), parameters, scales);
        var last = Anchor.IsHeteroclinic ? Locate(Unscaled(lastEnd), parameters, scales) : first;
        for (int r = 0; r < n; r++)
        {
            if ((r < stableCount ? first : last) is not var (saddle, stable) || Rank(stable) != stableCount)
                return ([.. values.Select(_ => double.NaN)], gradients);
            for (int i = 0; i < n; i++)
                Vectors.AddScaled(gradients[r], weights[r][i], stable.AsSpan(i * n, n));
            if (r >= stableCount)
                gradients[r] = Vectors.Difference(weights[r], gradients[r]);
            for (int i = 0; i < n; i++)
                values[r] += gradients[r][i] * ((r < stableCount ? lastStart : lastEnd)[i] - (saddle[i] / scales[i]));
        }
        return (values, gradients);
    }

    private int Rank(double[] projector) => (int)Math.Round(Enumerable.Range(0, n).Sum(i => projector[(i * n) + i]));

    private (double[] Saddle, double[] StableProjector)? Locate(double[] guess, ReadOnlySpan<double> parameters, double[] scales)
    {
        field.SetFree(parameters);
        return new RootFinder(field, scales).Find(guess) is { } saddle
            && SpectralProjector.Stable(new LocalExpansion(field, saddle, scales).A.ToDense(), n) is { } stable
            ? (saddle, stable)
            : null;
    }
}
