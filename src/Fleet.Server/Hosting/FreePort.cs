using System.Net;
using System.Net.Sockets;

namespace Fleet.Server.Hosting;

internal static class FreePort
{
    /// <summary>A loopback port that was free a moment ago. Orleans cannot be told to take any free one.</summary>
    public static int Find()
    {
        using Socket socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
