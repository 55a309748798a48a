# The service, Redis, and workers for its jobs. See docs/deployment.md.

x-facetry: &facetry
  build: .
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # The server logs a line a request, and this driver rotates its files.
  logging:
    driver: local
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *facetry
    command: [serve]
    environment:
      FACETRY_REDIS_URL: redis://redis:6379
      FACETRY_API_KEY: ${FACETRY_API_KEY:-}
    # Loopback only, unless you say otherwise: Docker's published ports pass by the host's firewall.
    ports: ["${API_ADDRESS:-127.0.0.1}:${API_PORT:-3000}:3000"]
    # Longer than a request may take to finish and be read.
    stop_grace_period: 95s

  worker:
    <<: *facetry
    command: [worker]
    environment:
      FACETRY_REDIS_URL: redis://redis:6379
      # Left to itself, every replica would start a thread for every core of the host.
      FACETRY_WORKERS: ${WORKER_THREADS:-2}
    deploy:
      replicas: 2
    # Longer than a worker waits before it hands its jobs back.
    stop_grace_period: 30s

  redis:
    image: redis:7-alpine
    # A job is on disk before it is accepted, and is never evicted.
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    volumes: ["jobs:/data"]
    restart: unless-stopped
    healthcheck:
      # While it loads its file, Redis answers with an error.
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 3s
      start_period: 60s

volumes:
  jobs:
