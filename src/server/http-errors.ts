import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { finished } from "node:stream/promises";
import { describeFailure } from "../input/failures.js";
import { LimitError } from "./limits/limits.js";

export function sendError(
  reply: FastifyReply,
  status: number,
  message: string,
  extensions: object,
): FastifyReply {
  return reply
    .code(status)
    .type("application/json")
    .send({ errors: [{ message, extensions }] });
}

/** A client that is cut off while it sends sees a broken pipe and not the refusal, so it gets a moment to finish. */
async function discardBody({ raw }: FastifyRequest): Promise<void> {
  await finished(raw.resume(), { signal: AbortSignal.timeout(2000) }).catch(() => undefined);
}

/** Answers in GraphQL's shape for whatever fails before Apollo has the request. No message repeats the request. */
export async function handleError(
  error: FastifyError,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const status = error.statusCode ?? 500;
  if (status === 413) await discardBody(request);
  const limit = status === 413 ? new LimitError("bodyBytes", "bytes in the body") : error;
  if (limit instanceof LimitError) {
    return sendError(reply, status === 413 ? status : 400, limit.message, {
      ...limit.extensions,
      http: undefined,
    });
  }
  if (status === 429) {
    const retryAfter = Number(reply.getHeader("retry-after"));
    return sendError(reply, status, "Too many requests. Try again later.", {
      code: "RATE_LIMITED",
      retryAfter,
    });
  }
  if (status < 500) {
    return sendError(reply, status, "Send a JSON object in UTF-8, as application/json.", {
      code: "BAD_REQUEST",
    });
  }
  request.log.error({ error: describeFailure(error) }, "request failed");
  return sendError(reply, 500, "Internal server error.", {
    code: "INTERNAL_SERVER_ERROR",
    requestId: request.id,
  });
}
