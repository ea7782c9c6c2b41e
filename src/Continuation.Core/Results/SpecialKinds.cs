namespace Continuation;

/// <summary>The classes of special points.</summary>
internal static class SpecialKinds
{
    extension(SpecialKind kind)
    {
        /// <summary>Whether it takes two parameters to meet.</summary>
        public bool IsCodimensionTwo => kind is >= SpecialKind.BT and <= SpecialKind.SSF;

        /// <summary>Whether it is a point of codimension 2 of cycles or of loops.</summary>
        public bool IsOnCurveOfOrbits => kind is >= SpecialKind.CPC and <= SpecialKind.SSF;

        public bool IsOnCurveOfLoops => kind is SpecialKind.SNL or SpecialKind.NSS or SpecialKind.SSF;
    }
}
