# Build from the repository's root: docker build -f docker/Dockerfile .
FROM debian:12.11-slim

# The owner of the project's folder on a Linux host, so that the scheduler can write its report there.
ARG UID=1000
# Any of --secure, --yarn and --spark 4.
ARG LAB_FLAGS=
RUN --mount=type=bind,target=/source \
    sh /source/scripts/provision.sh --uid "$UID" $LAB_FLAGS && rm -rf /var/lib/apt/lists/*

USER farehouse
ENV FAREHOUSE_HOME=/var/lib/farehouse LANG=C.UTF-8
WORKDIR /srv/farehouse
EXPOSE 9870 9864 10000 8998
HEALTHCHECK --interval=15s --timeout=30s --start-period=5m CMD ["farehouse", "lab", "status", "--check"]
ENTRYPOINT ["farehouse"]
# Published ports arrive on the container's own interface, not on its loopback.
CMD ["lab", "up", "--foreground", "--bind", "0.0.0.0"]
