namespace Continuation.Cli;

/// <summary>The exit codes that scripts rely on.</summary>
internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>An argument, a model or a file cannot be used.</summary>
    public const int BadInput = 2;

    /// <summary>Part of the work failed or, with --strict, is incomplete. Everything else was written.</summary>
    public const int Failed = 3;

    /// <summary>Ctrl-C or the time limit stopped the work, and what had been computed was written.</summary>
    public const int Interrupted = 130;
}
