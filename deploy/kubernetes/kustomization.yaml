apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lithogen
resources:
  - front-end.yaml
  - nats.yaml
  - volume.yaml
  - worker.yaml
configMapGenerator:
  - name: nats
    files: [nats.conf]
images:
  - name: lithogen
    newName: lithogen  # Name your registry here.
    newTag: 0.3.0
