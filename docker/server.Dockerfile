# The server, for use with TICKHOUSE_CLICKHOUSE: it holds no engine. Build from the root of the checkout.
FROM node:22-bookworm-slim AS node

FROM maven:3-eclipse-temurin-25 AS build
COPY --from=node /usr/local /opt/node
ENV PATH=/opt/node/bin:$PATH
WORKDIR /source
COPY pom.xml ./
COPY .mvn .mvn
COPY client/src client/src
COPY console console
COPY docs/sql.md docs/sql.md
COPY sql sql
COPY udf udf
COPY src/main src/main
RUN mvn -B -q -Dmaven.test.skip package

FROM eclipse-temurin:25-jre
RUN useradd --system --create-home --home-dir /var/lib/tickhouse tickhouse
COPY --from=build /source/target/lib /opt/tickhouse/lib
COPY --from=build /source/target/tickhouse.jar /opt/tickhouse/tickhouse.jar
USER tickhouse
ENV TICKHOUSE_DATA=/var/lib/tickhouse TICKHOUSE_HOST=0.0.0.0
EXPOSE 8000
ENTRYPOINT ["java", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError", "--enable-native-access=ALL-UNNAMED", "-jar", "/opt/tickhouse/tickhouse.jar"]
CMD ["serve"]
