using System.Diagnostics.Tracing;

namespace Fleet.Server.Telemetry;

/// <summary>Warns once that a collector cannot be reached, which OpenTelemetry tells only its own event source.</summary>
internal sealed class ExportFailures(Action<string> warn) : EventListener
{
    private int _failures;

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == "OpenTelemetry-Exporter-OpenTelemetryProtocol")
        {
            EnableEvents(eventSource, EventLevel.Error);
        }
    }

    // The event's own text is left out, since it quotes the endpoint.
    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        if (Interlocked.Increment(ref _failures) == 1)
        {
            warn("Telemetry could not be sent. Check the collector, OTEL_EXPORTER_OTLP_ENDPOINT and OTEL_EXPORTER_OTLP_PROTOCOL (grpc unless set).");
        }
    }
}
