# One server. It reads its API keys from the file `keys` in this folder.
services:
  lithogen:
    build: ../..
    image: lithogen
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    environment:
      LITHOGEN_KEYS_FILE: /run/secrets/keys
    secrets: [keys]
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:50051:50051"]
    volumes: ["data:/data"]

secrets:
  keys:
    file: keys

volumes:
  data:
