using Microsoft.Extensions.Hosting;

namespace Fleet.Server.Hosting;

/// <summary>Leaves Ctrl-C to the command, which has its own tidying to do.</summary>
internal sealed class CallerLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
