apiVersion: apps/v1
kind: Deployment
metadata:
  name: npfval-gateway
spec:
  replicas: 1
  # The volume has one writer.
  strategy:
    type: Recreate
  template:
    spec:
      containers:
        - name: npfval
          args: [serve]
          env:
            - {name: NPFVAL_DATA_DIR, value: /data}
            - {name: NPFVAL_CURVE_ADDR, $patch: delete}
            - {name: NPFVAL_AGGREGATION_ADDR, $patch: delete}
            - {name: NPFVAL_PROJECTION_ADDR, $patch: delete}
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 6Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim:
            claimName: npfval-data
