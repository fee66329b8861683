apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: data
spec:
  accessModes: [ReadWriteMany]
  resources:
    # Twice --store-mib, for files that are being written. Many worlds and their tiles take 12Gi more.
    requests: {storage: 20Gi}
