# The workers. They hold no state and see no identifiers, and the autoscaler sets their number.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: npfval-projection
  labels:
    app.kubernetes.io/component: projection
spec:
  selector:
    matchLabels:
      app.kubernetes.io/component: projection
  template:
    metadata:
      labels:
        app.kubernetes.io/component: projection
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/component: projection
      containers:
        - name: npfval
          args: [serve, projection]
          resources:
            requests: {cpu: "2", memory: 512Mi}
            limits: {memory: 2Gi}
---
# Headless, so that callers see every pod and spread their calls.
apiVersion: v1
kind: Service
metadata:
  name: npfval-projection
  labels:
    app.kubernetes.io/component: projection
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/component: projection
  ports:
    - {name: grpc, port: 9090, targetPort: grpc}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: npfval-projection
  labels:
    app.kubernetes.io/component: projection
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: npfval-projection
  minReplicas: 2
  maxReplicas: 16
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: npfval-projection
  labels:
    app.kubernetes.io/component: projection
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: projection
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: npfval-projection
  labels:
    app.kubernetes.io/component: projection
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: projection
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
