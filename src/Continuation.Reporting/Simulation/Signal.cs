using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Simulation;

/// <summary>The samples of one quantity, with what an axis calls it.</summary>
internal sealed record Signal(string Symbol, string? Unit, IReadOnlyList<double> Values)
{
    public string Title => Axis.Titled(Symbol, Unit);

    /// <summary>The samples of one of a model's variables, outputs or parameters, or of the time t.</summary>
    public static Signal Of(Model model, string name, IReadOnlyList<double> values) => new(model.SymbolOf(name) ?? name, model.UnitOf(name), values);
}
