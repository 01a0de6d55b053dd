# This file has not been built or run. See docs/deployment.md.
FROM ubuntu:24.04 AS build
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY . .
RUN dotnet publish src/Fleet.Cli --configuration Release --output /app -p:RunAnalyzers=false -p:UseAppHost=false

FROM ubuntu:24.04
RUN apt-get update && apt-get install -y --no-install-recommends aspnetcore-runtime-10.0 ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home fleet && install -d -o fleet -m 700 /data
WORKDIR /app
COPY --from=build /app .
COPY config config
COPY scenarios scenarios
USER fleet
VOLUME /data
EXPOSE 5080

# The server refuses this address until FLEET__KEYS__OPERATOR or FLEET__KEYS__READONLY is set.
ENV FLEET__URLS=http://0.0.0.0:5080 FLEET__DATA=/data FLEET_CACHE=/data/cache
HEALTHCHECK --start-period=5m CMD ["curl", "--fail", "--silent", "http://127.0.0.1:5080/health/ready"]
ENTRYPOINT ["dotnet", "fleet.dll"]
CMD ["serve"]
