namespace Continuation.Models;

/// <summary>How the outputs of a restated model are read along a cycle. All numbers are places among those outputs.</summary>
/// <param name="Circles">The outputs that jump back after each turn, with the output that is the turn's length.</param>
/// <param name="Time">The time of a forced model, whose last two variables are its clock.</param>
/// <param name="TimeRate">The rate at which that time passes, if it is not 1.</param>
internal sealed record OutputReading((int Output, int Turn)[] Circles, int? Time, int? TimeRate);
