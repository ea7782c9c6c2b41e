using System.Text.RegularExpressions;
using Continuation.Models.Reading;

namespace Continuation.Models;

/// <summary>
/// The variable that a model is read by: it is drawn unless another is asked for, and its spikes are counted.
/// Whether it is a membrane potential decides the words of a summary, and nothing that is computed.
/// </summary>
/// <param name="Index">Its place among the variables.</param>
/// <param name="IsPotential">Whether its unit, or else the names in its equation, make it a membrane potential.</param>
internal sealed partial record PrincipalVariable(int Index, bool IsPotential)
{
    // In millivolts. A velocity or a viral load that is called v does not start so low.
    private const double HighestRest = -20;

    /// <summary>The file's choice, or else the first membrane potential, or else the first variable.</summary>
    public static PrincipalVariable Of(Model model)
    {
        bool hasConductances = model.Parameters.Count(name => Conductance().IsMatch(name)) >= 2;
        bool IsVoltage(int i) => model.UnitOf(model.Variables[i]) switch
        {
            "mV" or "millivolt" => true,
            "V" or "volt" => Voltage().IsMatch(model.Variables[i]),
            null => Voltage().IsMatch(model.Variables[i]) && (hasConductances || model.InitialValues[i] <= HighestRest),
            _ => false,
        };

        // A phase plane often has the potential across and a gate upright.
        int On(PlotAxis axis) => axis.Name is null ? -1 : Names.Find(model.Variables, axis.Name);
        int across = On(model.Plot.Horizontal);
        int index = new[] { On(model.Plot.Diagram), across >= 0 && IsVoltage(across) ? across : -1, On(model.Plot.Vertical) }
            .Concat(Enumerable.Range(0, model.Variables.Length).Where(IsVoltage))
            .FirstOrDefault(i => i >= 0);
        return new(index, IsVoltage(index) || (model.UnitOf(model.Variables[index]) is null && IsInjected(model, index)));
    }

    /// <summary>Whether a parameter that is named as a current enters the variable's rate, and no other.</summary>
    private static bool IsInjected(Model model, int variable)
    {
        int[] currents = [.. Enumerable.Range(0, model.Parameters.Length).Where(k => Current().IsMatch(model.Parameters[k]))];
        return currents.Any(current => model.Field([current]).Pattern
            .Where(entry => entry.Column == model.Variables.Length)
            .Select(entry => entry.Row)
            .SequenceEqual([variable]));
    }

    [GeneratedRegex(@"(^|\.)v(m|s|d|e|i|\d+|_\w+|olt|oltage)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Voltage();

    [GeneratedRegex(@"(^|\.)g(?!am)_?[a-z]\w{0,7}$", RegexOptions.IgnoreCase)]
    private static partial Regex Conductance();

    [GeneratedRegex(@"^i_?(0|app|ext|inj|stim|bias|dc)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Current();
}
