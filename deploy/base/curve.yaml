# Rates, exchange rates and market snapshots.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: npfval-curve
  labels:
    app.kubernetes.io/component: curve
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/component: curve
  template:
    metadata:
      labels:
        app.kubernetes.io/component: curve
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/component: curve
      containers:
        - name: npfval
          args: [serve, curve]
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
---
# Headless, so that callers see every pod and spread their calls.
apiVersion: v1
kind: Service
metadata:
  name: npfval-curve
  labels:
    app.kubernetes.io/component: curve
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/component: curve
  ports:
    - {name: grpc, port: 9090, targetPort: grpc}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: npfval-curve
  labels:
    app.kubernetes.io/component: curve
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: curve
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: npfval-curve
  labels:
    app.kubernetes.io/component: curve
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: curve
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: gateway
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: aggregation
      ports:
        - port: 9090
