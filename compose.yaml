# One web server and two workers. `docker compose up --scale worker=4` gives more.
x-popscope: &popscope
  build: .
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  depends_on: [redis]
  environment:
    POPSCOPE_BROKER_URL: redis://redis:6379/0

services:
  web:
    <<: *popscope
    ports: ["127.0.0.1:8050:8050"]
    volumes: ["imports:/home/popscope/data", "kernels:/home/popscope/kernels"]
  worker:
    <<: *popscope
    command: [popscope, worker]
    volumes: ["/home/popscope/data", "kernels:/home/popscope/kernels"]
    healthcheck: { disable: true }
    deploy: { replicas: 2 }
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --save, "", --maxmemory, 1gb, --maxmemory-policy, volatile-lru]

volumes:
  imports:
  kernels:
