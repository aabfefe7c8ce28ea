# The four roles, without storage or TLS. Apply an overlay, not this.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

labels:
  - pairs:
      app.kubernetes.io/name: npfval
    includeSelectors: true

resources:
  - namespace-wide.yaml
  - gateway.yaml
  - curve.yaml
  - aggregation.yaml
  - projection.yaml

patches:
  - path: every-pod.yaml
    target:
      kind: Deployment

configMapGenerator:
  # Variables of every role. Any flag of `npfval serve`, and any OTEL_* variable, can be merged in by an overlay.
  - name: npfval
    literals:
      - NPFVAL_GRPC_ADDR=0.0.0.0:9090
      - NPFVAL_HTTP_ADDR=0.0.0.0:8080
      - NPFVAL_TOKENS_FILE=/etc/npfval/tokens/tokens.yaml
      - NPFVAL_DRAIN_DELAY=5s
      - NPFVAL_DRAIN_TIMEOUT=45s
