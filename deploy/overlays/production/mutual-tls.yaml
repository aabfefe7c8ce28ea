apiVersion: apps/v1
kind: Deployment
metadata:
  name: mutual-tls
spec:
  template:
    spec:
      containers:
        - name: npfval
          env:
            - {name: NPFVAL_TLS_CLIENT_CA, value: /etc/npfval/tls/ca.crt}
