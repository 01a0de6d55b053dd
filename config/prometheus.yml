# prometheus --config.file config/prometheus.yml
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - prometheus-rules.yml

scrape_configs:
  - job_name: fleet
    # If the server has API keys, put a read-only one in a file:
    # authorization: { credentials_file: /etc/prometheus/fleet.key }
    static_configs:
      # In a cluster, list every silo.
      - targets: ["127.0.0.1:5080"]
