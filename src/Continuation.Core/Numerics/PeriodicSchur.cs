using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Continuation.Numerics;

/// <summary>An eigenvalue Mantissa · 2^Exponent.</summary>
internal readonly record struct ScaledEigenvalue(Complex Mantissa, int Exponent);

/// <summary>
/// The eigenvalues of a product of matrices, without forming it (Bojanczyk, Golub and Van Dooren's periodic QR algorithm).
/// Rotations bring the last factor to Hessenberg form and the others to triangular form; QR sweeps then split the product
/// into blocks of size one and two. Each eigenvalue is as accurate as the factors allow, however far apart their sizes are.
/// </summary>
internal sealed class PeriodicSchur(int size)
{
    private const double Epsilon = 2.220446049250313e-16;

    // QR needs two or three sweeps an eigenvalue; far more means that it is cycling.
    private const int MostSweepsPerDeflation = 120, ExceptionalShiftEvery = 10;

    // Shifts get lost in a strongly graded product, which is just where an unshifted sweep splits it at once.
    private const int UnshiftedSweepEvery = 4;

    private readonly (double Cos, double Sin)[] rotations = new (double, double)[size];
    private double[] factors = [];
    private int count, low, high;

    /// <summary>Makes room for this many factors.</summary>
    public void Reset(int factorCount)
    {
        count = factorCount;
        Simd.Reserve(ref factors, count * size * size);
    }

    /// <summary>A factor by rows, to be filled in. Factor 0 acts first.</summary>
    public Span<double> Factor(int index) => factors.AsSpan(index * size * size, size * size);

    /// <summary>Destroys the factors. False if they are not finite or the iteration does not converge.</summary>
    public bool TryEigenvalues(Span<ScaledEigenvalue> eigenvalues)
    {
        WorkMeter.Charge(2L * count * size * size * (size + 30));
        if (!Vectors.AllFinite(factors.AsSpan(0, count * size * size)))
            return false;
        (low, high) = (0, size - 1);
        ReduceToHessenberg();
        if (CancellationScope.Stops(size))
            return false;
        for (int sweeps = 0; high >= 0;)
        {
            low = high;
            while (low > 0 && !Deflates(low))
                low--;
            if (high - low < 2)
            {
                ReadBlock(eigenvalues);
                (high, sweeps) = (low - 1, 0);
            }
            else if (sweeps++ == MostSweepsPerDeflation || CancellationScope.Stops(size))
                return false;
            else if (count > 1 && sweeps % UnshiftedSweepEvery == 1)
                SweepUnshifted();
            else
                SweepShifted(exceptional: sweeps % ExceptionalShiftEvery == 0);
        }
        return true;
    }

    private ref double H(int row, int column) => ref factors[((((count - 1) * size) + row) * size) + column];

    private void ReduceToHessenberg()
    {
        for (int k = 0; k < count - 1; k++)
        {
            Span<double> factor = Factor(k), next = Factor(k + 1);
            for (int column = 0; column < size - 1 && !CancellationScope.Stops(size); column++)
            {
                for (int row = size - 2; row >= column; row--)
                    RotateColumns(next, row, Annihilate(factor, row, column), size - 1);
            }
        }
        for (int column = 0; column < size - 2 && !CancellationScope.Stops(size); column++)
        {
            for (int row = size - 2; row > column; row--)
                Propagate(row, Annihilate(Factor(count - 1), row, column), size - 1);
        }
    }

    /// <summary>Whether the subdiagonal entry in this row is negligible. It is then set to zero.</summary>
    private bool Deflates(int row)
    {
        double neighbours = Math.Abs(H(row - 1, row - 1)) + Math.Abs(H(row, row));
        if (neighbours == 0)
            neighbours = (row > 1 ? Math.Abs(H(row - 1, row - 2)) : 0) + (row < high ? Math.Abs(H(row + 1, row)) : 0);
        if (Math.Abs(H(row, row - 1)) > Epsilon * neighbours)
            return false;
        H(row, row - 1) = 0;
        return true;
    }

    private void SweepUnshifted()
    {
        for (int row = low; row < high; row++)
            rotations[row] = Annihilate(Factor(count - 1), row, row);
        for (int row = low; row < high; row++)
            Propagate(row, rotations[row], row + 1);
    }

    /// <summary>Francis's implicit double shift, with the eigenvalues of the product's trailing block.</summary>
    private void SweepShifted(bool exceptional)
    {
        Block lead = ProductBlock(low), tail = ProductBlock(high - 1);
        if (exceptional)
            tail = tail with { A = tail.A + (tail.C * 1.3), D = (tail.D * 0.7) + tail.C, B = tail.B - tail.C };

        // The first column of (P - σ₁)(P - σ₂), in differences so that close eigenvalues do not cancel.
        ScaledDouble x = ((lead.A - tail.A) * (lead.A - tail.D)) - (tail.B * tail.C) + (lead.B * lead.C);
        ScaledDouble y = lead.C * (lead.A - tail.A + (lead.D - tail.D));
        ScaledDouble z = lead.C * lead.LastDiagonal * H(low + 2, low + 1);
        int unit = Math.Max(x.Magnitude, Math.Max(y.Magnitude, z.Magnitude));
        var lower = Rotation(y.Over(unit), z.Over(unit), out double length);
        var upper = Rotation(x.Over(unit), length, out _);

        Span<double> hessenberg = Factor(count - 1);
        RotateRows(hessenberg, low + 1, lower, low);
        RotateRows(hessenberg, low, upper, low);
        for (int row = low; row < high; row++)
        {
            int lastRow = Math.Min(row + 3, high);
            if (row + 1 < high)
                Propagate(row + 1, lower, lastRow);
            Propagate(row, upper, lastRow);
            if (row + 2 < high)
                lower = Annihilate(hessenberg, row + 2, row);
            if (row + 1 < high)
                upper = Annihilate(hessenberg, row + 1, row);
        }
    }

    /// <summary>Completes a similarity whose rotation has been applied to the Hessenberg factor's rows, keeping the others triangular.</summary>
    private void Propagate(int row, (double Cos, double Sin) rotation, int lastHessenbergRow)
    {
        for (int k = 0; k < count - 1; k++)
        {
            if (rotation.Sin == 0 && rotation.Cos == 1)
                return;
            Span<double> factor = Factor(k);
            RotateColumns(factor, row, rotation, row + 1);
            rotation = Annihilate(factor, row, row);
        }
        RotateColumns(Factor(count - 1), row, rotation, lastHessenbergRow);
    }

    /// <summary>The 2 × 2 diagonal block at this index of the Hessenberg factor, times those of the triangular ones.</summary>
    private Block ProductBlock(int at)
    {
        ScaledDouble first = new(1), corner = new(0), last = new(1);
        for (int k = 0; k < count - 1; k++)
        {
            ReadOnlySpan<double> factor = Factor(k)[((at * size) + at)..];
            corner = (corner * factor[0]) + (last * factor[1]);
            first *= factor[0];
            last *= factor[size + 1];
        }
        double a = H(at, at), b = H(at, at + 1), c = H(at + 1, at), d = H(at + 1, at + 1);
        ScaledDouble determinant = first * last * ((a * d) - (b * c));
        return new(first * a, (corner * a) + (last * b), first * c, (corner * c) + (last * d), last, determinant);
    }

    private void ReadBlock(Span<ScaledEigenvalue> eigenvalues)
    {
        if (low == high)
        {
            var product = new ScaledDouble(1);
            for (int k = 0; k < count; k++)
                product *= Factor(k)[(low * size) + low];
            eigenvalues[low] = new(product.Mantissa, product.Exponent);
            return;
        }

        Block block = ProductBlock(low);
        ScaledDouble mean = (block.A + block.D) * 0.5, gap = (block.A - block.D) * 0.5;
        ScaledDouble discriminant = (gap * gap) + (block.B * block.C);
        int unit = Math.Max(mean.Magnitude, discriminant.Magnitude / 2);
        double centre = mean.Over(unit), radius = Math.Sqrt(Math.Abs(discriminant.Over(2 * unit)));
        if (discriminant.Mantissa < 0)
        {
            eigenvalues[low] = new(new(centre, radius), unit);
            eigenvalues[high] = new(new(centre, -radius), unit);
            return;
        }

        // The smaller root comes from the determinant, which is a product and so keeps its relative accuracy.
        double larger = centre + Math.CopySign(radius, centre);
        eigenvalues[low] = larger == 0 ? default : new(larger, unit);
        eigenvalues[high] = larger == 0 ? default : new(block.Determinant.Mantissa / larger, block.Determinant.Exponent - unit);
    }

    /// <summary>Rotates this row and the next so that the next has a zero in this column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Cos, double Sin) Annihilate(Span<double> matrix, int row, int column)
    {
        int at = (row * size) + column;
        var rotation = Rotation(matrix[at], matrix[at + size], out matrix[at]);
        matrix[at + size] = 0;
        RotateRows(matrix, row, rotation, column + 1);
        return rotation;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Cos, double Sin) Rotation(double a, double b, out double length)
    {
        length = a;
        if (b == 0)
            return (1, 0);
        double square = (a * a) + (b * b);
        if (square is not (> 1e-280 and < 1e280))
            return RescaledRotation(a, b, out length);
        length = Math.Sqrt(square);
        return (a / length, b / length);
    }

    /// <summary>A subnormal length has too few digits to divide by: the rotation would stretch as well.</summary>
    private static (double Cos, double Sin) RescaledRotation(double a, double b, out double length)
    {
        double larger = Math.Max(Math.Abs(a), Math.Abs(b)), relative = double.Hypot(a / larger, b / larger);
        length = larger * relative;
        return (a / larger / relative, b / larger / relative);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RotateRows(Span<double> matrix, int row, (double Cos, double Sin) rotation, int firstColumn)
    {
        var (cos, sin) = rotation;
        int length = high + 1 - firstColumn, at = (row * size) + firstColumn;
        Span<double> upper = matrix.Slice(at, length), lower = matrix.Slice(at + size, length);
        Span<Lanes> x = MemoryMarshal.Cast<double, Lanes>(upper), y = MemoryMarshal.Cast<double, Lanes>(lower)[..x.Length];
        for (int i = 0; i < x.Length; i++)
            (x[i], y[i]) = ((x[i] * cos) + (y[i] * sin), (y[i] * cos) - (x[i] * sin));
        for (int i = x.Length * Simd.Width; i < upper.Length; i++)
            (upper[i], lower[i]) = ((cos * upper[i]) + (sin * lower[i]), (cos * lower[i]) - (sin * upper[i]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RotateColumns(Span<double> matrix, int column, (double Cos, double Sin) rotation, int lastRow)
    {
        Vector128<double> cos = Vector128.Create(rotation.Cos), sin = Vector128.Create(rotation.Sin, -rotation.Sin);
        int end = (lastRow * size) + column;

        // The slice checks the bounds once for all rows.
        ref double first = ref MemoryMarshal.GetReference(matrix[..(end + 2)]);
        for (nint at = (low * size) + column, step = size; at <= end; at += step)
        {
            var pair = Vector128.LoadUnsafe(ref first, (nuint)at);
            ((pair * cos) + (Vector128.Shuffle(pair, Vector128.Create(1L, 0L)) * sin)).StoreUnsafe(ref first, (nuint)at);
        }
    }

    /// <summary>[A B; C D], and the last diagonal entry of the triangular factors' product.</summary>
    private readonly record struct Block(
        ScaledDouble A, ScaledDouble B, ScaledDouble C, ScaledDouble D, ScaledDouble LastDiagonal, ScaledDouble Determinant);
}
