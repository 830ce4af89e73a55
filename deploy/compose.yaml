# Two replicas behind nginx, at http://127.0.0.1:8080. From the repository's root:
#   docker compose -f deploy/compose.yaml up --build
x-replica: &replica
  build: ..
  read_only: true
  tmpfs: [/tmp]
  # To serve your own site, and not the demo:
  # volumes: ['../my-site:/site:ro']
  environment:
    TRIFOLD_PROFILE_HEADER: X-Device-Class
    TRIFOLD_TRUST_PROXY: uniquelocal
    TRIFOLD_CACHE_DIR: /tmp/trifold
    # To use more cores in each replica:
    # TRIFOLD_PROCESSES: 2
    # To stand in front of an origin as well:
    # TRIFOLD_UPSTREAM: http://origin:8080
  stop_grace_period: 30s
  restart: unless-stopped

services:
  trifold-1: *replica
  trifold-2: *replica
  nginx:
    image: nginx:stable
    ports: ['127.0.0.1:8080:8080']
    volumes: ['./nginx.conf:/etc/nginx/conf.d/default.conf:ro']
    depends_on:
      trifold-1: { condition: service_healthy }
      trifold-2: { condition: service_healthy }
    restart: unless-stopped
