# PostgreSQL, and HTTPS for S3 and the curves' publishers. Narrow it with a `to` of your own addresses.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: npfval-storage
  labels:
    app.kubernetes.io/name: npfval
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: npfval
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [curve, aggregation]}
  policyTypes: [Egress]
  egress:
    - ports:
        - port: 5432
        - port: 443
