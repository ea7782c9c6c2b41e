using System.Numerics;

namespace Continuation.Reporting.Json;

/// <summary>Eigenvalues and multipliers as every file and summary writes them.</summary>
internal static class SpectrumJson
{
    public static void AddEigenvalues(this JsonOutput json, IEnumerable<Complex> eigenvalues) => json.List("eigenvalues", eigenvalues, value => json.Row(() =>
    {
        json.Add("re", value.Real);
        json.Add("im", value.Imaginary);
    }));

    public static void AddMultipliers(this JsonOutput json, IEnumerable<Multiplier> multipliers) =>
        json.List("multipliers", multipliers, value => json.Object(() =>
        {
            json.Add("logModulus", value.LogModulus);
            json.Add("argument", value.Argument);
        }));
}
