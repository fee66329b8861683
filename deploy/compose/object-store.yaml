# Add this to cluster.yaml, with a second -f, to keep the files in a bucket. The file `object-store.env`
# in this folder sets LITHOGEN_OBJECT_STORE and the AWS_* variables. The volume `data` is then unused.
services:
  front-end:
    env_file: [object-store.env]
  worker:
    env_file: [object-store.env]
