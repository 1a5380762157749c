# A cluster: one gateway, two workers and their stores. See "Docker" in docs/deployment.md.
x-sitegraph: &sitegraph
  build: .
  init: true
  restart: unless-stopped
  # Running jobs are given ten seconds, and a sign-in at a vendor may then take thirty.
  stop_grace_period: 45s
  env_file: .env
  environment:
    SITEGRAPH_SECRET: ${SITEGRAPH_SECRET:?set it in .env}
    DATABASE_URL: postgres://sitegraph:${POSTGRES_PASSWORD:?set it in .env}@postgres/sitegraph
    REDIS_URL: redis://redis:6379
    STORAGE_URL: s3://sitegraph:${STORAGE_SECRET:?set it in .env}@sitegraph?endpoint=http://storage:8333
  volumes:
    - ./sitegraph.yaml:/srv/sitegraph/sitegraph.yaml:ro
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
    storage: { condition: service_healthy }

x-often: &often
  interval: 5s
  timeout: 5s
  retries: 24

x-ready: &ready
  <<: *often
  test:
    [CMD, node, -e, "fetch('http://127.0.0.1:4000/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]

services:
  gateway:
    <<: *sitegraph
    command: [serve, --host, 0.0.0.0, --no-worker]
    ports: ['127.0.0.1:4000:4000']
    healthcheck: *ready

  worker:
    <<: *sitegraph
    # Its port gives health and metrics, and is open only to the other containers.
    command: [worker, --host, 0.0.0.0, --port, '4000']
    healthcheck: *ready
    deploy: { replicas: 2 }

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: sitegraph
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      <<: *often
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, sitegraph]

  # It holds nothing that must last, so it saves nothing.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, '', --maxmemory-policy, noeviction]
    healthcheck:
      <<: *often
      test: [CMD, redis-cli, ping]

  # Any S3 server will do. This one makes the bucket at the first write.
  storage:
    image: chrislusf/seaweedfs:4.18
    restart: unless-stopped
    command:
      [
        server,
        -dir=/data,
        -ip=127.0.0.1,
        -ip.bind=127.0.0.1,
        -master.telemetry=false,
        -master.volumeSizeLimitMB=1024,
        -volume.max=0,
        -s3,
        -s3.ip.bind=0.0.0.0,
        -s3.port.iceberg=0,
      ]
    environment:
      AWS_ACCESS_KEY_ID: sitegraph
      AWS_SECRET_ACCESS_KEY: ${STORAGE_SECRET}
    volumes: ['storage:/data']
    healthcheck:
      <<: *often
      test: [CMD, wget, -qO, /dev/null, 'http://127.0.0.1:8333/healthz']

volumes:
  postgres:
  storage:
