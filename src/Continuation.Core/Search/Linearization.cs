using System.Collections.Immutable;
using System.Numerics;
using Continuation.Equilibria;
using Continuation.Formulations;
using Continuation.Models;
using Continuation.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Continuation.Search;

/// <summary>
/// Classifies equilibria by the eigenvalues of the exact Jacobian, taken in scaled variables so that units do not matter.
/// A real part counts as zero if it would not survive the uncertainty of the equilibrium's position.
/// </summary>
internal sealed class Linearization
{
    public const string NonHyperbolic = "non-hyperbolic";

    /// <summary>
    /// Rounding leaves a double root uncertain by the square root of the machine precision, and a real double eigenvalue complex by as much.
    /// </summary>
    public const double RootOfRounding = 1e-7;

    // A value below this part of its size is a zero with rounding on it.
    private const double Rounding = 1e-14;

    // Newton's step covers 1/m of the way to a root of multiplicity m.
    private const double HighestMultiplicity = 5;

    private readonly VectorField field;
    private readonly double[] scales;

    public Linearization(Model model)
    {
        field = model.Field();
        scales = field.NaturalScales();
    }

    public Equilibrium Classify(double[] state)
    {
        state = WithExactZeros(state);
        if (LeadingBounds.Suits(field))
            return ByLeadingModes(state);
        if (Scaled(state) is not var (jacobian, residual))
            return WithoutModes(state);
        Evd<double> decomposition = jacobian.Evd(Symmetricity.Asymmetric);
        Complex[] values = [.. decomposition.EigenValues];
        int[] order = [.. Enumerable.Range(0, values.Length).OrderByDescending(k => values[k].Real).ThenByDescending(k => values[k].Imaginary)];

        double[] newton = [.. jacobian.Solve(residual).Select(step => double.IsFinite(step) ? step : 0)];
        double[] nearby = [.. state.Select((x, i) => x - (HighestMultiplicity * newton[i] * scales[i]) + (RootOfRounding * x / (i + 1)))];
        if (new EigenvalueBounds(field).At(state, scales, () => nearby, mayBeMultiple: true) is not { } spectrum)
            return WithoutModes(state);
        return new([.. state], TypeOf(spectrum))
        {
            Eigenvalues = [.. spectrum.Eigenvalues],
            Eigenvectors = [.. order.Select(k => Eigenvector(decomposition, k))],
        };
    }

    /// <summary>An equilibrium of a restated model in the original's variables, without the modes that were added.</summary>
    public static Equilibrium Restated(Equilibrium found, double[] state, IEnumerable<Complex> added, Func<ImmutableArray<Complex>, Complex[]> lift)
    {
        List<int> kept = [.. Enumerable.Range(0, found.Eigenvalues.Length)];
        bool isWhole = kept.Count == found.State.Length;
        foreach (Complex rate in added.Take(kept.Count))
        {
            int nearest = kept.MinBy(k => Complex.Abs(found.Eigenvalues[k] - rate));
            if (isWhole || Complex.Abs(found.Eigenvalues[nearest] - rate) < Angle.SameRate * Complex.Abs(rate))
                kept.Remove(nearest);
        }
        Complex[] values = [.. kept.Select(k => found.Eigenvalues[k])];
        static bool IsImaginary(Complex value) => Math.Abs(value.Real) < Rounding / RootOfRounding * Math.Abs(value.Imaginary);
        string type = found.Type switch
        {
            "center" => found.Type,
            NonHyperbolic => values.Length > 0 && Array.TrueForAll(values, IsImaginary) ? "center" : found.Type,
            _ => TypeOf(values, _ => false),
        };
        return new([.. state], type)
        {
            Eigenvalues = [.. values],
            Eigenvectors = [.. kept.Select(k => Normalized(lift(found.Eigenvectors[k])))],
        };
    }

    /// <summary>The type of a hyperbolic point, by the modes nearest the stability boundary on each side of it.</summary>
    public static string HyperbolicType(bool isSaddle, bool isUnstable, bool spirals) => isSaddle
        ? spirals ? "saddle-focus" : "saddle"
        : $"{(isUnstable ? "unstable" : "stable")} {(spirals ? "focus" : "node")}";

    private static Equilibrium WithoutModes(double[] state) => new([.. state], NonHyperbolic) { Eigenvalues = [], Eigenvectors = [] };

    private static ImmutableArray<Complex> Normalized(Complex[] vector)
    {
        Complex largest = vector.MaxBy(Complex.Abs);
        Complex[] relative = Array.ConvertAll(vector, component => component == largest ? 1 : component / largest);
        double length = Math.Sqrt(relative.Sum(component => component.Magnitude * component.Magnitude));
        return [.. relative.Select(component => (component / length) + Complex.Zero)];
    }

    private static string TypeOf(EquilibriumSpectrum spectrum) =>
        TypeOf(spectrum.Eigenvalues, value => !spectrum.Modes[Array.IndexOf(spectrum.Eigenvalues, value)].IsClear);

    private static string TypeOf(Complex[] values, Predicate<Complex> onAxis)
    {
        if (Array.Exists(values, onAxis))
            return Array.TrueForAll(values, value => onAxis(value) && Turns(value)) ? "center" : NonHyperbolic;
        Complex[] leading = [.. values.GroupBy(value => value.Real > 0).Select(side => side.MinBy(value => Math.Abs(value.Real)))];
        return HyperbolicType(isSaddle: leading.Length == 2, isUnstable: leading[0].Real > 0, Array.Exists(leading, Turns));
    }

    private static bool Turns(Complex value) => Math.Abs(value.Imaginary) > RootOfRounding * Math.Abs(value.Real);

    /// <summary>A large model lists its leading eigenvalues, with eigenvectors by inverse iteration.</summary>
    private Equilibrium ByLeadingModes(double[] state)
    {
        double[] nearby = [.. state.Select((x, i) => x + (RootOfRounding * x / (i + 1)))];
        if (new EigenvalueBounds(field).At(state, scales, () => nearby, mayBeMultiple: true) is not { } spectrum)
            return WithoutModes(state);
        SparseMatrix jacobian = new LocalExpansion(field, state, scales).A;
        ImmutableArray<Complex> Vector(Complex value)
        {
            Complex[] scaled = ShiftedSolver.Eigenvector(jacobian, value == 0 ? Rounding * jacobian.Norm : value);
            ImmutableArray<Complex> vector = Normalized([.. scaled.Select((part, i) => part * scales[i])]);
            return value.Imaginary == 0 ? [.. vector.Select(part => new Complex(part.Real, 0))] : vector;
        }

        return new([.. state], TypeOf(spectrum)) { Eigenvalues = [.. spectrum.Eigenvalues], Eigenvectors = [.. spectrum.Eigenvalues.Select(Vector)] };
    }

    // Newton's method leaves values such as 1e-24 where the answer is 0. They are set to 0 if the equations then hold no worse.
    private double[] WithExactZeros(double[] state)
    {
        double[] clean = [.. state.Select((x, i) => Math.Abs(x) < Rounding * scales[i] ? 0 : x)];
        double[] before = new double[state.Length], after = new double[state.Length];
        field.Evaluate(state, before);
        field.Evaluate(clean, after);
        return after.Zip(before).All(rates => Math.Abs(rates.First) <= Math.Abs(rates.Second)) ? clean : state;
    }

    // Null where the derivatives are not finite.
    private (Matrix<double> Jacobian, MathNet.Numerics.LinearAlgebra.Vector<double> Residual)? Scaled(double[] state)
    {
        int n = state.Length;
        double[] rates = new double[n], entries = new double[n * n];
        field.Linearize(state, rates, entries);
        return Array.TrueForAll(entries, double.IsFinite)
            ? (CreateMatrix.Dense(n, n, (i, j) => entries[(i * n) + j] * scales[j] / scales[i]), CreateVector.Dense(n, i => rates[i] / scales[i]))
            : null;
    }

    // A complex pair shares two real columns: the real part, then the imaginary.
    private ImmutableArray<Complex> Eigenvector(Evd<double> decomposition, int k)
    {
        Matrix<double> columns = decomposition.EigenVectors;
        Complex[] vector = [.. scales.Select((scale, i) => scale * decomposition.EigenValues[k].Imaginary switch
        {
            > 0 => new Complex(columns[i, k], columns[i, k + 1]),
            < 0 => new Complex(columns[i, k - 1], -columns[i, k]),
            _ => columns[i, k],
        })];
        return Normalized(vector);
    }
}
