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
      LITHOGEN_KEYS_FILE: /config/keys
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:50051:50051"]
    # The folder, since a mount of the file alone would keep the old keys when it is replaced.
    volumes: ["data:/data", ".:/config:ro"]

volumes:
  data:
