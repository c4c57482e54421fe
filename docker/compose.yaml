# The lab and the scheduler. See docs/deployment.md.
x-farehouse: &farehouse
  build:
    context: ..
    dockerfile: docker/Dockerfile
    args:
      UID: ${FAREHOUSE_UID:-1000}
      LAB_FLAGS: ${FAREHOUSE_LAB_FLAGS:-}
  init: true
  restart: unless-stopped
  stop_grace_period: 90s
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

services:
  lab:
    <<: *farehouse
    # The lab sizes its heaps from this limit.
    mem_limit: ${FAREHOUSE_LAB_MEMORY:-6g}
    # The services have no authentication: loopback only.
    ports:
      - 127.0.0.1:9870:9870
      - 127.0.0.1:9864:9864
      - 127.0.0.1:10000:10000
      - 127.0.0.1:8998:8998
    volumes:
      - farehouse-lab:/var/lib/farehouse

  scheduler:
    <<: *farehouse
    command: [schedule]
    environment:
      FAREHOUSE_LAB_HOST: lab
    depends_on:
      lab:
        condition: service_healthy
    healthcheck:
      # Fails when the lab cannot be reached, or a schedule has failed or is overdue.
      test: [CMD, farehouse, status]
      interval: 5m
      timeout: 2m
    volumes:
      - ${FAREHOUSE_PROJECT:-..}:/srv/farehouse

volumes:
  farehouse-lab:
