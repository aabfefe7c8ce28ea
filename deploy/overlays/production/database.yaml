apiVersion: apps/v1
kind: Deployment
metadata:
  name: database
spec:
  template:
    spec:
      containers:
        - name: npfval
          env:
            - name: NPFVAL_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: npfval-database, key: url}
