# The four roles with mutual TLS between them, on PostgreSQL and S3. It needs the secrets npfval-tokens,
# npfval-service-token, npfval-tls, npfval-database and npfval-s3; see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../../base
  - storage-egress.yaml

configMapGenerator:
  - name: npfval
    behavior: merge
    literals:
      - NPFVAL_TLS_CERT=/etc/npfval/tls/tls.crt
      - NPFVAL_TLS_KEY=/etc/npfval/tls/tls.key
      - NPFVAL_PEER_CA=/etc/npfval/tls/ca.crt
      - NPFVAL_PEER_SERVER_NAME=npfval

patches:
  - path: tls.yaml
    target:
      kind: Deployment
  # The gateway's own clients show tokens, not certificates.
  - path: mutual-tls.yaml
    target:
      kind: Deployment
      labelSelector: app.kubernetes.io/component != gateway
  - path: database.yaml
    target:
      kind: Deployment
      labelSelector: app.kubernetes.io/component in (curve, aggregation)
  - path: s3.yaml
  - path: rate-limit.yaml
