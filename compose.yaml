# This file has not been run. See docs/deployment.md.
#
#   FLEET_API_KEY=$(openssl rand -hex 24) docker compose up --build
services:
  fleet:
    build: .
    command: [serve, scenarios/live-demo.yaml]
    environment:
      FLEET__KEYS__OPERATOR: ${FLEET_API_KEY:?Set FLEET_API_KEY to a key of at least 16 characters}
    ports:
      - 127.0.0.1:5080:5080
    volumes:
      - data:/data
    restart: unless-stopped

volumes:
  data:
