apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: data
spec:
  accessModes: [ReadWriteMany]
  resources:
    # --store-mib three times: for files, for worlds, and for what is being written. --tile-cache-mib once.
    requests: {storage: 32Gi}
