# From the top of the checkout:  docker build -f deploy/Dockerfile -t headwater .
# BASE may be any Debian or Ubuntu image.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
SHELL ["/bin/bash", "-euc"]
WORKDIR /source
COPY deploy/packages.sh deploy/
RUN source deploy/packages.sh && install_missing "${build_packages[@]}" dpkg-dev file
COPY . .
RUN source deploy/packages.sh && build build && cd build && cpack

FROM ${BASE}
# The package knows which libraries it needs on this base, and brings the time zones.
RUN --mount=type=bind,from=build,source=/source/build,target=/mnt \
    useradd --uid 10001 --user-group --no-log-init --home-dir /var/lib/headwater \
        --shell /usr/sbin/nologin headwater && \
    install -d -o headwater -g headwater -m 750 /var/lib/headwater && \
    apt-get update -qq && \
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends /mnt/*.deb && \
    apt-get clean && rm -rf /var/lib/apt/lists/*
COPY deploy/healthcheck.sh /usr/local/bin/headwater-healthcheck

USER 10001:10001
WORKDIR /var/lib/headwater
VOLUME /var/lib/headwater
ENV HEADWATER_LISTEN=0.0.0.0:8080 HEADWATER_LOG_FORMAT=json
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m CMD ["headwater-healthcheck"]
ENTRYPOINT ["headwater"]
