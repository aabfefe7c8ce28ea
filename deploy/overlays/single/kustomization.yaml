# Every role in one pod, with SQLite and the stored files on a volume. It needs the secret npfval-tokens.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../../base
  - volume.yaml

patches:
  - path: every-role.yaml
  - target:
      labelSelector: app.kubernetes.io/component in (curve, aggregation, projection)
    patch: &delete |
      $patch: delete
      apiVersion: v1
      kind: Any
      metadata:
        name: any
  # One replica has nothing to budget.
  - target:
      kind: PodDisruptionBudget
    patch: *delete
