using System.Runtime.CompilerServices;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>A 4 × 4 matrix over the collocation points, by columns, a different one in each lane.</summary>
internal struct StageMatrix
{
    public Stages First, Second, Third, Fourth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Stages Times(in Stages x) => (First * x.A).Plus(Second, x.B).Plus(Third, x.C).Plus(Fourth, x.D);

    /// <summary>y - this · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Stages SubtractedFrom(in Stages y, in Stages x) => y.Plus(First, -x.A).Plus(Second, -x.B).Plus(Third, -x.C).Plus(Fourth, -x.D);

    /// <summary>Column by column, since assigning the whole would call a general routine for copying memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(in StageMatrix matrix)
    {
        First = matrix.First;
        Second = matrix.Second;
        Third = matrix.Third;
        Fourth = matrix.Fourth;
    }

    /// <summary>This = matrix · diag(scales).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetScaled(in StageMatrix matrix, in Stages scales)
    {
        First = matrix.First * scales.A;
        Second = matrix.Second * scales.B;
        Third = matrix.Third * scales.C;
        Fourth = matrix.Fourth * scales.D;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDiagonal(in Stages diagonal)
    {
        Unsafe.AsRef(in First.A) += diagonal.A;
        Unsafe.AsRef(in Second.B) += diagonal.B;
        Unsafe.AsRef(in Third.C) += diagonal.C;
        Unsafe.AsRef(in Fourth.D) += diagonal.D;
    }

    /// <summary>This += diag(left) · right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(in Stages left, in StageMatrix right)
    {
        First = First.Plus(right.First, left);
        Second = Second.Plus(right.Second, left);
        Third = Third.Plus(right.Third, left);
        Fourth = Fourth.Plus(right.Fourth, left);
    }

    /// <summary>This = left · this.</summary>
    public void MultiplyBy(in StageMatrix left)
    {
        First = left.Times(First);
        Second = left.Times(Second);
        Third = left.Times(Third);
        Fourth = left.Times(Fourth);
    }

    /// <summary>This -= left · right.</summary>
    public void SubtractProduct(in StageMatrix left, in StageMatrix right)
    {
        First = left.SubtractedFrom(First, right.First);
        Second = left.SubtractedFrom(Second, right.Second);
        Third = left.SubtractedFrom(Third, right.Third);
        Fourth = left.SubtractedFrom(Fourth, right.Fourth);
    }

    /// <summary>Inverts by cofactors, since lanes cannot pivot each on its own. Returns the determinant.</summary>
    public Lanes Invert()
    {
        Stages p = First, q = Second, r = Third, s = Fourth;
        Lanes ab = Minor(p.A, p.B, q.A, q.B), ac = Minor(p.A, p.C, q.A, q.C), ad = Minor(p.A, p.D, q.A, q.D);
        Lanes bc = Minor(p.B, p.C, q.B, q.C), bd = Minor(p.B, p.D, q.B, q.D), cd = Minor(p.C, p.D, q.C, q.D);
        Lanes ab2 = Minor(r.A, r.B, s.A, s.B), ac2 = Minor(r.A, r.C, s.A, s.C), ad2 = Minor(r.A, r.D, s.A, s.D);
        Lanes bc2 = Minor(r.B, r.C, s.B, s.C), bd2 = Minor(r.B, r.D, s.B, s.D), cd2 = Minor(r.C, r.D, s.C, s.D);
        Lanes determinant = Alternating(ab, cd2, ac, bd2, ad, bc2) + Alternating(bc, ad2, bd, ac2, cd, ab2);
        Lanes plus = Lanes.One / determinant, minus = -plus;
        First = new(
            Alternating(q.B, cd2, q.C, bd2, q.D, bc2) * plus, Alternating(p.B, cd2, p.C, bd2, p.D, bc2) * minus,
            Alternating(s.B, cd, s.C, bd, s.D, bc) * plus, Alternating(r.B, cd, r.C, bd, r.D, bc) * minus);
        Second = new(
            Alternating(q.A, cd2, q.C, ad2, q.D, ac2) * minus, Alternating(p.A, cd2, p.C, ad2, p.D, ac2) * plus,
            Alternating(s.A, cd, s.C, ad, s.D, ac) * minus, Alternating(r.A, cd, r.C, ad, r.D, ac) * plus);
        Third = new(
            Alternating(q.A, bd2, q.B, ad2, q.D, ab2) * plus, Alternating(p.A, bd2, p.B, ad2, p.D, ab2) * minus,
            Alternating(s.A, bd, s.B, ad, s.D, ab) * plus, Alternating(r.A, bd, r.B, ad, r.D, ab) * minus);
        Fourth = new(
            Alternating(q.A, bc2, q.B, ac2, q.C, ab2) * minus, Alternating(p.A, bc2, p.B, ac2, p.C, ab2) * plus,
            Alternating(s.A, bc, s.B, ac, s.C, ab) * minus, Alternating(r.A, bc, r.B, ac, r.C, ab) * plus);
        return determinant;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Minor(Lanes a, Lanes b, Lanes c, Lanes d) => MulAdd(a, d, -(b * c));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Alternating(Lanes a, Lanes x, Lanes b, Lanes y, Lanes c, Lanes z) => MulAdd(c, z, Minor(a, b, y, x));
}
