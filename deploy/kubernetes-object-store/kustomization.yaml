# The cluster of ../kubernetes, with its files in a bucket and no shared volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lithogen
resources:
  - ../kubernetes
  - account.yaml
patches:
  - path: servers.yaml
    target: {kind: Deployment}
  - patch: '{$patch: delete, apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: data}}'
    target: {kind: PersistentVolumeClaim}
