# Debian, since the native query planner has no build for Alpine.
ARG BASE=node:24-bookworm-slim

FROM ${BASE} AS pack
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm pack && mv sitegraph-*.tgz /sitegraph.tgz

FROM ${BASE}
COPY --from=pack /sitegraph.tgz /tmp/sitegraph.tgz
RUN npm install --global --no-audit --no-fund /tmp/sitegraph.tgz \
  && npm cache clean --force \
  && rm /tmp/sitegraph.tgz \
  && install -d -o node -g node /srv/sitegraph /srv/sitegraph/.sitegraph

ENV NODE_ENV=production
USER node
# Commands look here for sitegraph.yaml, and keep their data in .sitegraph/.
WORKDIR /srv/sitegraph
VOLUME /srv/sitegraph/.sitegraph
EXPOSE 4000
ENTRYPOINT ["sitegraph"]
CMD ["serve", "--host", "0.0.0.0"]
