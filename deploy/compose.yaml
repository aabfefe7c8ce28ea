# The four roles on one machine, with SQLite and files on volumes. It needs secrets/tokens.yaml and secrets/service-token
# beside it; see docs/operations.md.
name: npfval

x-role: &role
  image: npfval
  build: ..
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  tmpfs: [/tmp]
  stop_grace_period: 30s
  secrets: [tokens]

x-environment: &environment
  NPFVAL_GRPC_ADDR: 0.0.0.0:9090
  NPFVAL_HTTP_ADDR: 0.0.0.0:8080
  NPFVAL_TOKENS_FILE: /run/secrets/tokens

services:
  gateway:
    <<: *role
    command: [serve, gateway]
    environment:
      <<: *environment
      NPFVAL_CURVE_ADDR: dns:///curve:9090
      NPFVAL_AGGREGATION_ADDR: dns:///aggregation:9090
      NPFVAL_PROJECTION_ADDR: dns:///projection:9090
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:9090:9090"]

  curve:
    <<: *role
    command: [serve, curve]
    environment:
      <<: *environment
      NPFVAL_DATA_DIR: /data
    volumes: ["curve:/data"]

  aggregation:
    <<: *role
    command: [serve, aggregation]
    environment:
      <<: *environment
      NPFVAL_DATA_DIR: /data
      NPFVAL_CURVE_ADDR: dns:///curve:9090
      NPFVAL_PROJECTION_ADDR: dns:///projection:9090
      NPFVAL_SERVICE_TOKEN_FILE: /run/secrets/service-token
    secrets: [tokens, service-token]
    volumes: ["aggregation:/data"]

  projection:
    <<: *role
    command: [serve, projection]
    environment: *environment
    scale: 2

volumes:
  curve:
  aggregation:

secrets:
  tokens:
    file: secrets/tokens.yaml
  service-token:
    file: secrets/service-token
