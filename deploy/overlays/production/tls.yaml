apiVersion: apps/v1
kind: Deployment
metadata:
  name: tls
spec:
  template:
    metadata:
      annotations:
        prometheus.io/scheme: https
    spec:
      containers:
        - name: npfval
          startupProbe:
            httpGet: {scheme: HTTPS}
          livenessProbe:
            httpGet: {scheme: HTTPS}
          readinessProbe:
            httpGet: {scheme: HTTPS}
          volumeMounts:
            - {name: tls, mountPath: /etc/npfval/tls, readOnly: true}
      volumes:
        - name: tls
          secret:
            secretName: npfval-tls
