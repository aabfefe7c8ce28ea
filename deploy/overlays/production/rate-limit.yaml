# On the gateway alone: behind it, one valuation makes a call for each shard.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: npfval-gateway
spec:
  template:
    spec:
      containers:
        - name: npfval
          env:
            - {name: NPFVAL_RATE_LIMIT, value: "2000"}
