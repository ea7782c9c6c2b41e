namespace Continuation;

/// <summary>A model, setting or file cannot be used. The message names the cause and is fit to show to a user.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the refusal, with a message that names the cause.</summary>
    public InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
