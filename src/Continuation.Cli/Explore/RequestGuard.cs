using System.Runtime.InteropServices;
using Microsoft.AspNetCore.Http;

namespace Continuation.Cli.Explore;

/// <summary>Admits only the user's own page. Other users of the machine can reach loopback, and so can any site that is open in the browser.</summary>
internal sealed class RequestGuard
{
    /// <summary>A version 4 GUID has 122 bits from the system's secure generator, and needs no OpenSSL, which the native build may not find.</summary>
    public string Token { get; } = Guid.NewGuid().ToString("N");

    /// <summary>Why a request is refused, or null if it is not.</summary>
    public string? Objection(HttpRequest request)
    {
        // A site can point its own name at 127.0.0.1, but the browser then sends that name. Any port will do, since a tunnel may change it.
        if (request.Host.Host is not ("127.0.0.1" or "localhost"))
            return "The host must be 127.0.0.1 or localhost.";
        if (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host.Value}")
            return "Requests from other pages are refused.";
        return request.Query["token"] is [{ } given] && IsToken(given)
            ? null
            : "The token is missing or wrong. Open the whole address that 'continuation explore' printed; it is new at each start. "
                + "To keep the values of an earlier page, add the part of its address that starts with #.";
    }

    private bool IsToken(string given) =>
        System.Security.Cryptography.CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(given.AsSpan()), MemoryMarshal.AsBytes(Token.AsSpan()));
}
