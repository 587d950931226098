import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { createReadStream } from "node:fs";
import { packageFile } from "./package-files.js";

const ASSETS = { "playground.js": "text/javascript", "playground.css": "text/css" };

// The page can reach nothing but this server.
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src data:; frame-ancestors 'none'";

function sendFile(reply: FastifyReply, name: string, type: string): FastifyReply {
  return reply.type(`${type}; charset=utf-8`).send(createReadStream(packageFile(`dist/playground/${name}`)));
}

/** Whether a browser has come to look, rather than a client to ask. */
export function wantsPlayground({ method, headers, query }: FastifyRequest): boolean {
  return (
    method === "GET" &&
    headers.accept?.includes("text/html") === true &&
    !Object.hasOwn(query as object, "query")
  );
}

export function sendPlayground(reply: FastifyReply): FastifyReply {
  return sendFile(reply.header("content-security-policy", POLICY), "index.html", "text/html");
}

export function addPlaygroundRoutes(app: FastifyInstance): void {
  app.get("/", (_, reply) => reply.redirect("/graphql"));
  for (const [name, type] of Object.entries(ASSETS))
    app.get(`/${name}`, (_, reply) => sendFile(reply, name, type));
}
