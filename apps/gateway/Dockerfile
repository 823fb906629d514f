# From the repository's root: docker build -f apps/gateway/Dockerfile -t llayer-gateway .
FROM node:22-slim AS build
WORKDIR /source
RUN corepack enable
COPY . .
RUN pnpm install --frozen-lockfile \
  && pnpm --filter "@llayer/gateway..." run build \
  && pnpm --filter @llayer/gateway deploy --prod --legacy /app

FROM node:22-slim
ENV NODE_ENV=production PORT=8787
COPY --from=build /app /app
RUN install -d -o node -g node /data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 8787
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/health`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
# Node is the first process, so that SIGTERM reaches it.
ENTRYPOINT ["node", "/app/dist/main.js", "--host", "0.0.0.0"]
