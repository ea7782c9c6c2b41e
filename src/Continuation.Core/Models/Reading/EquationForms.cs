namespace Continuation.Models.Reading;

/// <summary>Decides from the way its equations are written, and from its method, whether a file is a map.</summary>
internal sealed class EquationForms
{
    /// <summary>The value of the last <c>meth</c> option.</summary>
    public Snippet? Method { get; set; }

    /// <summary>The first variable written as x'=... or dx/dt=...</summary>
    public Snippet? FirstDerivative { get; set; }

    /// <summary>The first variable written as x(t+1)=...</summary>
    public Snippet? FirstNextValue { get; set; }

    public bool MakeAMap()
    {
        // XPPAUT reads only the method's first letter, but dopri and dp are taken for Dormand and Prince.
        bool startsAsDiscrete = Method?.StartsWith("d") == true;
        if (startsAsDiscrete && !Method!.StartsWith("do") && !Method.StartsWith("dp"))
            return true;
        if (FirstNextValue is null)
        {
            if (startsAsDiscrete)
            {
                Method!.Warn(
                    $"Read the equations as differential equations; XPPAUT would take the method {Method.Quoted} for 'discrete' and iterate them as a map.");
            }

            return false;
        }

        if (FirstDerivative is not null)
        {
            throw FirstNextValue.Error(
                $"{FirstNextValue.Quoted} is given by a map, but {FirstDerivative.Quoted} on {FirstDerivative.Place} by a differential equation. "
                + "Write all in one form, or add '@ meth=discrete' to iterate them all.");
        }

        Method?.Warn($"The method {Method.Quoted} is not used: equations of the form x(t+1)=... are iterated as a map.");
        return true;
    }
}
