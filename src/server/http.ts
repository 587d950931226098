import cors from "@fastify/cors";
import rateLimit from "@fastify/rate-limit";
import type { MikroORM } from "@mikro-orm/postgresql";
import Fastify, {
  LogController,
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyRequest,
} from "fastify";
import type { GraphQLSchema } from "graphql";
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Caller } from "../api/accounts/caller.js";
import { printValidatedSchema } from "../input/index.js";
import { clientAddress, trustsProxies } from "./client-address.js";
import { graphqlHandler } from "./graphql-route.js";
import { addGuestListRoute } from "./guest-list-route.js";
import { handleError, sendError } from "./http-errors.js";
import { LIMITS } from "./limits/limits.js";
import { addPlaygroundRoutes, sendPlayground, wantsPlayground } from "./playground.js";
import type { Settings } from "./settings.js";

const READY_TIMEOUT = 2000;

/** Gives a function that says whether the database answers and has our tables. Calls that overlap share one statement. */
function readiness({ em }: MikroORM): () => Promise<boolean> {
  let probe: Promise<boolean> | undefined;
  const ask = (): Promise<boolean> =>
    em.execute("select from account limit 0").then(
      () => true,
      () => false,
    );
  return () =>
    (probe ??= Promise.race([ask(), sleep(READY_TIMEOUT, false, { ref: false })]).finally(() => {
      probe = undefined;
    }));
}

function addLifecycleHooks(app: FastifyInstance): void {
  let closing = false;
  app.addHook("preClose", (done) => {
    closing = true;
    done();
  });
  app.addHook("onSend", (request, reply, _, done) => {
    reply.header("x-request-id", request.id).header("x-content-type-options", "nosniff");
    // A connection that is kept alive after its last request would hold the shutdown up.
    if (closing) reply.header("connection", "close");
    done();
  });
  // The route and not the URL, whose query string may hold variables.
  app.addHook("onResponse", ({ log, method, routeOptions }, { statusCode, elapsedTime }, done) => {
    log.info(
      { method, route: routeOptions.url, status: statusCode, milliseconds: Math.round(elapsedTime) },
      "request",
    );
    done();
  });
}

export async function buildApp(
  settings: Settings,
  schema: GraphQLSchema,
  orm: MikroORM,
  logger: FastifyBaseLogger,
): Promise<FastifyInstance> {
  const app = Fastify({
    loggerInstance: logger,
    logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: "requestId" }),
    genReqId: () => randomUUID(),
    bodyLimit: LIMITS.bodyBytes,
    requestTimeout: 60_000,
    // A client that stops reading would keep its reply in memory for ever.
    connectionTimeout: 120_000,
    trustProxy: settings.trustedProxies.length > 0 && trustsProxies(settings.trustedProxies),
  });
  app.addContentTypeParser("application/json", { parseAs: "buffer" }, (_, bytes, done) => {
    done(null, bytes);
  });
  addLifecycleHooks(app);
  app.setErrorHandler(handleError);
  app.setNotFoundHandler((_, reply) =>
    sendError(reply, 404, "The API is at /graphql.", { code: "BAD_REQUEST" }),
  );
  if (settings.corsOrigins.length > 0) {
    const origin = settings.corsOrigins.includes("*") ? "*" : [...settings.corsOrigins];
    await app.register(cors, {
      origin,
      methods: ["GET", "POST"],
      exposedHeaders: ["x-request-id", "retry-after", "content-disposition"],
      maxAge: 600,
    });
  }

  const callers = new WeakMap<FastifyRequest, Caller>();
  const callerOf = (request: FastifyRequest): Caller => {
    const caller =
      callers.get(request) ?? new Caller(orm.em, request.headers.authorization, clientAddress(request));
    callers.set(request, caller);
    return caller;
  };
  if (settings.rateLimit > 0) {
    await app.register(rateLimit, {
      global: false,
      max: settings.rateLimit,
      timeWindow: 60_000,
      cache: 50_000,
      // By account and not by token, or a caller could have a fresh allowance with each made-up one.
      keyGenerator: async (request) =>
        (await callerOf(request)
          .accountId()
          .catch(() => undefined)) ?? clientAddress(request),
    });
  }
  const graphql = await graphqlHandler(schema, logger, (request) => ({
    em: orm.em.fork(),
    caller: callerOf(request),
    logger,
    requestId: request.id,
  }));
  app.route({
    method: ["GET", "POST"],
    url: "/graphql",
    exposeHeadRoute: false,
    config: { rateLimit: {} },
    handler: (request, reply) =>
      wantsPlayground(request) ? sendPlayground(reply) : graphql.call(app, request, reply),
  });

  addGuestListRoute(app, orm.em, callerOf);
  const sdl = printValidatedSchema(schema);
  app.get("/schema.graphql", (_, reply) => reply.type("text/plain; charset=utf-8").send(sdl));
  app.get("/healthz", { logLevel: "warn" }, () => ({ status: "ok" }));
  const isReady = readiness(orm);
  app.get("/readyz", { logLevel: "warn" }, async (_, reply) => {
    const ready = await isReady();
    return reply.code(ready ? 200 : 503).send({ status: ready ? "ok" : "the database is unavailable" });
  });
  addPlaygroundRoutes(app);
  return app;
}
