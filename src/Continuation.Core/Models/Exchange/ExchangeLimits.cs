namespace Continuation.Models.Exchange;

/// <summary>
/// Far above what published SBML and CellML files need, and low enough for a quick refusal. docs/sbml-and-cellml.md
/// states them.
/// </summary>
internal static class ExchangeLimits
{
    /// <summary>Of one file. Most of a large one is annotation.</summary>
    public const int FileSize = 30_000_000;

    public const int Elements = 1_000_000;
    public const int Attributes = 1000;

    /// <summary>Elements within elements. Some editors write a sum of n terms n deep.</summary>
    public const int Nesting = 500;

    /// <summary>Levels of one formula, with its functions written out.</summary>
    public const int FormulaDepth = 1000;

    /// <summary>Terms of all formulas, with functions written out. More would not fit in the text of a model.</summary>
    public const int Terms = 1_000_000;

    /// <summary>Imported files, and how long a chain of them may be.</summary>
    public const int Files = 200, ImportDepth = 20;

    /// <summary>The components of a CellML model, and their variables. Both count once for each time that they are imported.</summary>
    public const int Components = 10_000, ComponentVariables = 200_000;

    /// <summary>Units defined by units defined by units.</summary>
    public const int UnitDepth = 100;
}
