# The official PostgreSQL image with hotspot. `make docker PG_MAJOR=17` builds it.
ARG PG_MAJOR=18

FROM rust:1.95-slim-bookworm AS toolchain

# The library is built against the server that will load it.
FROM postgres:${PG_MAJOR}-bookworm AS build
ARG PG_MAJOR
COPY --from=toolchain /usr/local/cargo /usr/local/cargo
COPY --from=toolchain /usr/local/rustup /usr/local/rustup
ENV CARGO_HOME=/usr/local/cargo RUSTUP_HOME=/usr/local/rustup
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates make
WORKDIR /hotspot
COPY . .
RUN make deb PG_CONFIG="/usr/lib/postgresql/$PG_MAJOR/bin/pg_config"

# The package alone, for `make docker-deb`.
FROM scratch AS package
COPY --from=build /hotspot/target/*.deb /

FROM postgres:${PG_MAJOR}-bookworm
RUN --mount=from=package,target=/mnt dpkg --install /mnt/*.deb
