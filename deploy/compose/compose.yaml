# nginx, two replicas and PostgreSQL. Set the three variables, then: docker compose up --build
x-replica: &replica
  build:
    context: ../..
    dockerfile: deploy/Dockerfile
  environment:
    # Plain text, on the network that Compose keeps for these containers.
    HEADWATER_STORE: postgresql://headwater@database/headwater?sslmode=disable
    HEADWATER_API_KEY: ${HEADWATER_API_KEY:?a key that may do anything}
    HEADWATER_READ_KEY: ${HEADWATER_READ_KEY:-}
    PGPASSWORD: ${POSTGRES_PASSWORD:?a password for the database}
  # The memory budget is 80% of this. Without it, each replica would count on the whole machine.
  mem_limit: ${HEADWATER_REPLICA_MEMORY:-2g}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 40s # above --timeout
  restart: unless-stopped
  depends_on:
    database: {condition: service_healthy}

services:
  proxy:
    image: nginx:1.28
    ports: ["${HEADWATER_PORT:-443}:443"]
    volumes:
      - ../nginx/nginx.conf:/etc/nginx/nginx.conf:ro
      - ../nginx/site.conf:/etc/nginx/conf.d/default.conf:ro
      - ./replicas.conf:/etc/nginx/conf.d/replicas.conf:ro
      - ${HEADWATER_TLS:?a folder with fullchain.pem and privkey.pem}:/etc/headwater/tls:ro
    restart: unless-stopped
    depends_on:
      replica-1: {condition: service_healthy}
      replica-2: {condition: service_healthy}

  replica-1: *replica
  replica-2: *replica

  database:
    image: postgres:15
    environment:
      POSTGRES_USER: headwater
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?a password for the database}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because a first start answers on its socket before it is done.
      test: [CMD, pg_isready, --quiet, --host=127.0.0.1, --username=headwater]
      interval: 2s
      retries: 60
    restart: unless-stopped

volumes:
  database:
