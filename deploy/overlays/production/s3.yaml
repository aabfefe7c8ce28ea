apiVersion: apps/v1
kind: Deployment
metadata:
  name: npfval-aggregation
spec:
  template:
    spec:
      containers:
        - name: npfval
          env:
            - name: NPFVAL_BLOB_URL
              valueFrom:
                secretKeyRef: {name: npfval-s3, key: url}
            - name: AWS_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: {name: npfval-s3, key: access-key-id}
            - name: AWS_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: {name: npfval-s3, key: secret-access-key}
