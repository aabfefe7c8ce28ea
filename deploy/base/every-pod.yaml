apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-pod
spec:
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      serviceAccountName: npfval
      automountServiceAccountToken: false
      # The variables that Kubernetes makes of a service's name would read as flags.
      enableServiceLinks: false
      # Longer than the drain delay and the drain timeout together.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: npfval
          image: npfval
          envFrom:
            - configMapRef:
                name: npfval
          ports:
            - {name: grpc, containerPort: 9090}
            - {name: http, containerPort: 8080}
          # Migrations run before the listeners open.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: tokens, mountPath: /etc/npfval/tokens, readOnly: true}
      volumes:
        - name: tmp
          emptyDir: {}
        - name: tokens
          secret:
            secretName: npfval-tokens
