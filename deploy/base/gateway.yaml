# The one way in: REST and the console on 8080, and every gRPC service on 9090.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: npfval-gateway
  labels:
    app.kubernetes.io/component: gateway
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/component: gateway
  template:
    metadata:
      labels:
        app.kubernetes.io/component: gateway
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/component: gateway
      containers:
        - name: npfval
          args: [serve, gateway]
          env:
            - {name: NPFVAL_CURVE_ADDR, value: "dns:///npfval-curve:9090"}
            - {name: NPFVAL_AGGREGATION_ADDR, value: "dns:///npfval-aggregation:9090"}
            - {name: NPFVAL_PROJECTION_ADDR, value: "dns:///npfval-projection:9090"}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: npfval
  labels:
    app.kubernetes.io/component: gateway
spec:
  selector:
    app.kubernetes.io/component: gateway
  ports:
    - {name: grpc, port: 9090, targetPort: grpc}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: npfval-gateway
  labels:
    app.kubernetes.io/component: gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: gateway
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: npfval-gateway
  labels:
    app.kubernetes.io/component: gateway
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: gateway
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              npfval-client: "true"
      ports:
        - port: 8080
        - port: 9090
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: curve
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: aggregation
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: projection
      ports:
        - port: 9090
