namespace Continuation;

/// <summary>The classes of branches.</summary>
internal static class BranchKinds
{
    extension(BranchKind kind)
    {
        public bool IsCurveOfEquilibria => kind is BranchKind.FoldCurve or BranchKind.HopfCurve or BranchKind.BranchPointCurve or BranchKind.BorderCurve;
    }
}
