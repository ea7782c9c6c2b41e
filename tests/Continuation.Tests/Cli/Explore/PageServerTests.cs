using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using Continuation.Cli;
using Continuation.Cli.Explore;
using Continuation.Reporting;

namespace Continuation.Tests.Cli.Explore;

/// <summary>Each test has a server of its own, with a stand-in for the explorer that records what reaches it.</summary>
public sealed class PageServerTests : IAsyncLifetime, IDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(1);

    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Deadline };
    private readonly StringWriter error = new(CultureInfo.InvariantCulture);
    private readonly ConcurrentQueue<(string Action, string Request)> answered = [];
    private Action<CancellationToken> work = _ => { };
    private PageServer server;

    private string Query => server.Address.Query;

    private int Port => server.Address.Port;

    public async Task InitializeAsync() => server = await PageServer.StartAsync(Answer, 0, error);

    public async Task DisposeAsync() => await server.DisposeAsync();

    public void Dispose()
    {
        client.Dispose();
        error.Dispose();
    }

    [Fact]
    public async Task ThePrintedAddressGivesAPageThatCannotBeFramedOrCached()
    {
        using HttpResponseMessage page = await client.GetAsync(server.Address);
        Assert.Contains("id=\"sliders\"", await page.Content.ReadAsStringAsync());
        Assert.Equal(["DENY"], page.Headers.GetValues("X-Frame-Options"));
        Assert.True(page.Headers.CacheControl.NoStore);
    }

    [Fact]
    public void ItListensOnLoopbackAlone() => Assert.Equal(
        [IPAddress.Loopback], IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(end => end.Port == Port).Select(end => end.Address));

    [Fact]
    public async Task EveryRequestNeedsThisServersToken()
    {
        await using PageServer other = await PageServer.StartAsync(Answer, 0, error);
        foreach (string query in new[] { "", "?token=", Query[..^1], Query + "0", other.Address.Query, $"{Query}&token=second" })
        {
            AssertRefused(HttpStatusCode.Forbidden, "token", await SendAsync(HttpMethod.Get, "/" + query));
            AssertRefused(HttpStatusCode.Forbidden, "token", await SendAsync(HttpMethod.Post, "/model" + query));
        }
    }

    [Theory]
    [InlineData("site.example")]
    [InlineData("localhost.example")]
    [InlineData("127.0.0.1.example")]
    public async Task AnotherHostHeaderIsRefused(string host) => AssertRefused(
        HttpStatusCode.Forbidden, "host", await SendAsync(HttpMethod.Post, "/model" + Query, "{}", ("Host", host), ("Origin", $"http://{host}")));

    [Theory]
    [InlineData("http://site.example")]
    [InlineData("http://127.0.0.1")]
    [InlineData("null")]
    public async Task AnotherOriginIsRefused(string origin) =>
        AssertRefused(HttpStatusCode.Forbidden, "other pages", await SendAsync(HttpMethod.Post, "/model" + Query, "{}", ("Origin", origin)));

    [Fact]
    public async Task ATunnelMayChangeThePort()
    {
        var (status, _) = await SendAsync(HttpMethod.Post, "/model" + Query, "{\"known\":1}", ("Host", "localhost:9000"), ("Origin", "http://localhost:9000"));
        Assert.Equal(HttpStatusCode.OK, status);
        Assert.Equal([("model", "{\"known\":1}")], answered);
    }

    [Fact]
    public async Task NoFileIsServed()
    {
        string present = typeof(Program).Assembly.Location;
        foreach (string path in new[] { Path.GetFileName(present), Uri.EscapeDataString(present), "..%2F" + Path.GetFileName(present) })
            AssertRefused(HttpStatusCode.NotFound, "no such page", await SendAsync(HttpMethod.Get, $"/{path}{Query}"));
        AssertRefused(HttpStatusCode.NotFound, "no such page", await SendAsync(HttpMethod.Put, "/model.ode" + Query));
    }

    [Fact]
    public async Task BodiesAndHeadersAreBounded()
    {
        string largest = new(' ', PageServer.LargestBody);

        // The client waits to be asked for the body, so that it is not still writing when the connection is closed.
        var tooLong = await SendAsync(HttpMethod.Post, "/model" + Query, largest + " ", ("Expect", "100-continue"));
        AssertRefused(HttpStatusCode.RequestEntityTooLarge, "too large", tooLong);
        AssertRefused(HttpStatusCode.RequestHeaderFieldsTooLarge, "", await SendAsync(HttpMethod.Get, "/" + Query, "", ("Padding", new('a', 33_000))));
        Assert.Equal(HttpStatusCode.OK, (await SendAsync(HttpMethod.Post, "/model" + Query, largest)).Status);
    }

    [Fact]
    public async Task AWithdrawnRequestsWorkIsCancelled()
    {
        using var withdrawal = new CancellationTokenSource();
        var cancelled = new TaskCompletionSource<bool>();
        work = cancellation =>
        {
            withdrawal.Cancel();
            cancelled.SetResult(cancellation.WaitHandle.WaitOne(Deadline));
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => client.PostAsync(new Uri(server.Address, "/diagram" + Query), null, withdrawal.Token));
        Assert.True(await cancelled.Task);
        Assert.Equal("", error.ToString());
    }

    [Fact]
    public async Task RequestsBeyondAFewWaitTheirTurn()
    {
        using SemaphoreSlim started = new(0), finish = new(0);
        work = cancellation =>
        {
            started.Release();
            finish.Wait(cancellation);
        };
        var requests = Enumerable.Range(0, PageRequests.MostAtWork + 2).Select(_ => SendAsync(HttpMethod.Post, "/diagram" + Query)).ToArray();
        for (int k = 0; k < PageRequests.MostAtWork; k++)
            Assert.True(await started.WaitAsync(Deadline));
        Assert.False(await started.WaitAsync(TimeSpan.FromMilliseconds(300)));
        finish.Release(requests.Length);
        Assert.All(await Task.WhenAll(requests), reply => Assert.Equal(HttpStatusCode.OK, reply.Status));
    }

    [Fact]
    public async Task BadInputGoesToThePageAndAFaultToTheTerminalToo()
    {
        work = _ => throw new InputException("There is no parameter q.");
        Assert.Equal((HttpStatusCode.BadRequest, "There is no parameter q."), await SendAsync(HttpMethod.Post, "/diagram" + Query));
        Assert.Equal("", error.ToString());

        work = _ => throw new InvalidOperationException("A fault.");
        Assert.Equal(HttpStatusCode.InternalServerError, (await SendAsync(HttpMethod.Post, "/diagram" + Query)).Status);
        Assert.Contains("A fault.", error.ToString());
        Assert.Equal(HttpStatusCode.OK, (await SendAsync(HttpMethod.Get, "/" + Query)).Status);
    }

    [Fact]
    public void APortThatCannotBeHadIsBadInput()
    {
        foreach (var (port, cause) in new[] { (Port, $"Cannot listen on port {Port}"), (70000, "from 0 to 65535") })
        {
            using var limit = new CancellationTokenSource(Deadline);
            var (code, output, message) = CommandLine.Run(["explore", "morris-lecar", "--no-open", "--port", $"{port}"], limit.Token);
            Assert.Equal((ExitCode.BadInput, ""), (code, output));
            Assert.Contains(cause, message);
        }
    }

    private ExplorerReply Answer(string action, string request, CancellationToken cancellation)
    {
        answered.Enqueue((action, request));
        work(cancellation);
        return ExplorerReply.Json("{}");
    }

    private void AssertRefused(HttpStatusCode expected, string reason, (HttpStatusCode Status, string Text) reply)
    {
        Assert.Equal(expected, reply.Status);
        Assert.Contains(reason, reply.Text);
        Assert.Empty(answered);
    }

    private async Task<(HttpStatusCode Status, string Text)> SendAsync(HttpMethod method, string path, string body = "", params (string, string)[] headers)
    {
        using var request = new HttpRequestMessage(method, $"http://{server.Address.Authority}{path}") { Content = new StringContent(body) };
        foreach (var (name, value) in headers)
            request.Headers.Add(name, value);
        using HttpResponseMessage response = await client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
