# Laid over compose.yaml, this makes the lab a secure one. See docs/deployment.md.
x-secure: &secure
  build:
    args:
      LAB_FLAGS: --secure ${FAREHOUSE_LAB_FLAGS:-}

services:
  lab:
    <<: *secure
    # The KDC.
    ports:
      - 127.0.0.1:8888:8888

  scheduler:
    <<: *secure
    # The lab's principals and certificate name localhost, and its keys are in its volume.
    network_mode: service:lab
    environment:
      FAREHOUSE_LAB_HOST: 127.0.0.1
    volumes:
      - farehouse-lab:/var/lib/farehouse
