# From the root of the checkout: docker build -f deploy/Dockerfile -t twinyard .
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json tsconfig.build.json LICENSE ./
COPY scripts/bundle.ts scripts/bundle.ts
COPY proto proto
COPY plant plant
COPY controllers controllers
COPY services services
COPY examples examples
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/package.json package.json
COPY --from=build /app/LICENSE LICENSE
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/proto proto
COPY --from=build /app/examples examples
# The image's own user, by number, so that Kubernetes can see that it is not root.
USER 1000:1000
ENTRYPOINT ["node", "/app/dist/services/cli/main.js"]
CMD ["--help"]
