apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: npfval-data
  labels:
    app.kubernetes.io/name: npfval
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 50Gi
