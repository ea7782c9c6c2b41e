namespace Continuation;

/// <summary>The classes of special points.</summary>
internal static class SpecialKinds
{
    extension(SpecialKind kind)
    {
        /// <summary>Whether it takes two parameters to meet.</summary>
        public bool IsCodimensionTwo => kind is SpecialKind.BT or SpecialKind.CP or SpecialKind.GH or SpecialKind.ZH or SpecialKind.HH
            || kind.IsOnCurveOfOrbits;

        /// <summary>Whether it is a point of codimension 2 of cycles or of loops.</summary>
        public bool IsOnCurveOfOrbits => kind.IsStrongResonance || kind.IsOnCurveOfLoops
            || kind is SpecialKind.CPC or SpecialKind.GPD or SpecialKind.CH or SpecialKind.LPPD or SpecialKind.LPNS or SpecialKind.PDNS;

        public bool IsStrongResonance => kind is SpecialKind.R1 or SpecialKind.R2 or SpecialKind.R3 or SpecialKind.R4;

        public bool IsOnCurveOfLoops => kind is SpecialKind.SNL or SpecialKind.NSS or SpecialKind.SSF;
    }
}
