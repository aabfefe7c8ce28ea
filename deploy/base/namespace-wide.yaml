apiVersion: v1
kind: ServiceAccount
metadata:
  name: npfval
---
# Closes npfval's pods to all traffic but DNS, scrapes and traces. Each role's own policy opens what it needs.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: npfval
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: npfval
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              npfval-monitoring: "true"
      ports:
        - port: 8080
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    - to:
        - namespaceSelector:
            matchLabels:
              npfval-monitoring: "true"
      ports:
        - port: 4317
        - port: 4318
