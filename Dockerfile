FROM node:24-slim AS base
WORKDIR /app
COPY package.json package-lock.json ./

FROM base AS dependencies
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund

FROM base AS build
# The prepare script would build before the sources are here.
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build

FROM base AS runtime
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY openapi openapi

# FACETRY_PORT is left unset, so that a platform's PORT is honoured. A worker's probes take the server's usual port.
ENV NODE_ENV=production \
    FACETRY_HOST=0.0.0.0 \
    FACETRY_HEALTH_PORT=3000
EXPOSE 3000
# The image's "node" user, by number, since Kubernetes cannot tell from a name that it is not root.
USER 1000:1000
HEALTHCHECK --interval=10s --timeout=5s --start-period=20s --retries=3 \
    CMD ["node", "-e", "fetch('http://127.0.0.1:' + (process.env.FACETRY_PORT || process.env.PORT || 3000) + '/healthz').then((response) => process.exit(response.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
CMD ["serve"]
