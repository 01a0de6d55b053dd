using System.Net;
using Fleet.Contracts.Live;
using Fleet.Server.Api;
using Fleet.Server.Settings;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace Fleet.Server.Security;

/// <summary>Decides who may make each request. Reading needs either key and anything else an operator's, unless the endpoint allows anonymous callers.</summary>
internal sealed class AccessRules(ServerSettings settings, ApiKeys keys) : IMiddleware
{
    public const string KeyHeader = "X-Api-Key";

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        bool reads = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        CheckHost(request.Host.Host);
        CheckOrigin(request, reads);
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return next(context);
        }

        switch (keys.RoleOf(KeyOf(request)))
        {
            case Role.Nobody:
                context.Response.Headers.WWWAuthenticate = "Bearer";
                return Problems.WriteAsync(context, StatusCodes.Status401Unauthorized, $"Send a valid API key, as 'Authorization: Bearer KEY' or '{KeyHeader}: KEY'.");
            case Role.Reader when !reads:
                throw new RefusedException(Refusal.Forbidden, "This needs an operator's key, and the one given is read-only.");
            default:
                return next(context);
        }
    }

    private static string? KeyOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is [var scheme, var key] && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? key
            : request.Headers[KeyHeader];

    // A browser says where a page's request comes from. Another site may still link to a page here, which only opens it.
    private static void CheckOrigin(HttpRequest request, bool reads)
    {
        bool isForeign = request.Headers.Origin is [{ } origin, ..]
            ? !(origin.Split("://", 2) is [_, var authority] && authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase))
            : request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"] && !(reads && request.Headers["Sec-Fetch-Dest"] == "document");
        if (isForeign)
        {
            throw new RefusedException(Refusal.Forbidden, "A page from another origin may not use this server.");
        }
    }

    // A hostile page can point its own name at 127.0.0.1. With keys it would gain nothing, so any name will do unless some are listed.
    private void CheckHost(string host)
    {
        if (!IsLoopback(host) && !settings.Allow.Hosts.Contains(host, StringComparer.OrdinalIgnoreCase) && !(keys.AreRequired && settings.Allow.Hosts.Length == 0))
        {
            throw new RefusedException(Refusal.Forbidden, "The server does not answer to this host name. Use localhost, or add the name to allow.hosts.");
        }
    }
}
