# Reads registers, runs valuations and keeps them. It calls the other roles with a token of its own.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: npfval-aggregation
  labels:
    app.kubernetes.io/component: aggregation
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/component: aggregation
  template:
    metadata:
      labels:
        app.kubernetes.io/component: aggregation
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/component: aggregation
      containers:
        - name: npfval
          args: [serve, aggregation]
          env:
            - {name: NPFVAL_CURVE_ADDR, value: "dns:///npfval-curve:9090"}
            - {name: NPFVAL_PROJECTION_ADDR, value: "dns:///npfval-projection:9090"}
            - {name: NPFVAL_SERVICE_TOKEN_FILE, value: "/etc/npfval/service-token/token"}
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 6Gi}
          volumeMounts:
            - {name: service-token, mountPath: /etc/npfval/service-token, readOnly: true}
      volumes:
        - name: service-token
          secret:
            secretName: npfval-service-token
---
# Headless, so that callers see every pod and spread their calls.
apiVersion: v1
kind: Service
metadata:
  name: npfval-aggregation
  labels:
    app.kubernetes.io/component: aggregation
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/component: aggregation
  ports:
    - {name: grpc, port: 9090, targetPort: grpc}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: npfval-aggregation
  labels:
    app.kubernetes.io/component: aggregation
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: aggregation
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: npfval-aggregation
  labels:
    app.kubernetes.io/component: aggregation
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: aggregation
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: gateway
      ports:
        - port: 9090
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: curve
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: projection
      ports:
        - port: 9090
