ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/environment scripts/setup scripts/
COPY client/web/package*.json client/web/.npmrc client/web/
RUN scripts/setup studio
COPY . .
RUN scripts/build lithogen-server studio \
 && cmake --install build --component server --strip --prefix /stage
# The packages that hold the libraries which the server and its decoder load.
RUN ldd /stage/bin/* | awk '$3 ~ "^/" { print "*" substr($3, index($3, "/lib/")) }' \
  | xargs dpkg-query --search | cut -d: -f1 | sort -u >/packages

FROM ${BASE}
COPY --from=build /packages /tmp/
RUN apt-get update -qq \
 && xargs -a /tmp/packages apt-get install -y -qq --no-install-recommends ca-certificates curl \
 && rm -rf /tmp/packages /var/lib/apt/lists/* /var/cache/apt/* \
 && useradd --uid 10001 --user-group --no-create-home lithogen \
 && install -d -o lithogen -g lithogen /data
COPY --from=build /stage /usr/local
COPY deploy/lithogen-healthcheck /usr/local/bin/
ENV LITHOGEN_DATA_DIR=/data LITHOGEN_GRPC_ADDRESS=0.0.0.0:50051 LITHOGEN_HTTP_ADDRESS=0.0.0.0:8080
USER 10001:10001
VOLUME /data
EXPOSE 8080 50051
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["lithogen-healthcheck"]
ENTRYPOINT ["lithogen-server"]
