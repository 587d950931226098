import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { GraphQLError } from "graphql";
import { finished } from "node:stream/promises";
import { describeFailure, isOutage } from "../input/failures.js";
import { renderMessage } from "../input/index.js";
import { SAY } from "../api/shared/messages/index.js";
import { LimitError } from "./limits/limits.js";
import { NOT_JSON } from "./sent-request.js";

export function sendError(
  reply: FastifyReply,
  status: number,
  message: string,
  extensions: object,
): FastifyReply {
  return reply
    .code(status)
    .type("application/json")
    .send({
      errors: [
        {
          message: renderMessage({ code: "", message }, reply.request.headers["accept-language"]),
          extensions,
        },
      ],
    });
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
  if (status === 413) {
    await discardBody(request);
    const { message, extensions } = new LimitError("bodyBytes", "bytes in the body");
    return sendError(reply, status, message, extensions);
  }
  if (error instanceof GraphQLError) {
    const busy = error.extensions.code === "SERVICE_UNAVAILABLE";
    return sendError(reply, busy ? 503 : 400, error.message, error.extensions);
  }
  if (status === 429) {
    const retryAfter = Number(reply.getHeader("retry-after"));
    return sendError(reply, status, SAY.tooManyRequests, {
      code: "RATE_LIMITED",
      retryAfter,
    });
  }
  if (status < 500) return sendError(reply, status, NOT_JSON, { code: "BAD_REQUEST" });
  // Apollo's integration makes a URL of the request.
  if (error.code === "ERR_INVALID_URL")
    return sendError(reply, 400, "Send a valid Host header.", { code: "BAD_REQUEST" });
  request.log.error({ error: describeFailure(error) }, "request failed");
  if (isOutage(error)) {
    const extensions = { code: "SERVICE_UNAVAILABLE", requestId: request.id };
    return sendError(reply, 503, SAY.unavailable, extensions);
  }
  return sendError(reply, 500, SAY.internal, {
    code: "INTERNAL_SERVER_ERROR",
    requestId: request.id,
  });
}
