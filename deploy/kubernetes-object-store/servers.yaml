apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      serviceAccountName: lithogen
      containers:
        - name: lithogen
          # LITHOGEN_OBJECT_STORE, and the AWS_* variables.
          envFrom: [{secretRef: {name: object-store}}]
          volumeMounts:
            - {mountPath: /data, $patch: delete}
      volumes:
        - {name: data, $patch: delete}
