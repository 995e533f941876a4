apiVersion: 1
providers:
  - name: airside
    folder: Airside
    type: file
    options:
      path: /etc/grafana/dashboards
