using System.Net;
using System.Net.Sockets;
using Fleet.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Fleet.Server.Hosting;

/// <summary>A silo of one process that lives as long as one simulation. It stores nothing, so it is dropped, not shut down.</summary>
internal sealed class SimulationSilo : IDisposable
{
    private const int Attempts = 5;

    private readonly IHost _host;

    private SimulationSilo(IHost host) => _host = host;

    public IGrainFactory Grains => _host.Services.GetRequiredService<IGrainFactory>();

    public static async Task<SimulationSilo> StartAsync(CancellationToken cancellation = default)
    {
        for (int attempt = 1; ; attempt++)
        {
            IHost host = Build(FreePort.Find());
            try
            {
                await host.StartAsync(cancellation);
                return new SimulationSilo(host);
            }
            catch (Exception fault) when (attempt < Attempts && fault.GetBaseException() is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse })
            {
                // Another process took the port between finding it and binding it.
                host.Dispose();
            }
        }
    }

    public void Dispose() => _host.Dispose();

    private static IHost Build(int port)
    {
        // An empty builder reads no settings file or environment variable, and logs nowhere.
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        string id = $"simulation-{Guid.NewGuid():N}";
        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(port, gatewayPort: 0, serviceId: id, clusterId: id)
            .Configure<EndpointOptions>(endpoints => endpoints.SiloListeningEndpoint = new IPEndPoint(IPAddress.Loopback, port))
            .AddFleetGrains());
        return builder.Build();
    }
}
