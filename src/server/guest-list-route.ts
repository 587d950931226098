import type { EntityManager } from "@mikro-orm/postgresql";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { Readable } from "node:stream";
import type { Caller } from "../api/accounts/caller.js";
import { organizes } from "../api/events/event.access.js";
import { Event } from "../api/events/event.entity.js";
import { guestList } from "../api/registrations/guest-list.js";
import { FairQueue } from "../api/shared/fair-queue.js";
import { SAY } from "../api/shared/messages/index.js";
import { clientAddress } from "./client-address.js";
import { sendError } from "./http-errors.js";

export function addGuestListRoute(
  app: FastifyInstance,
  root: EntityManager,
  callerOf: (request: FastifyRequest) => Caller,
): void {
  // Parts are made two at a time, for each address in turn, so that downloads cannot take the pool.
  const queue = new FairQueue({ total: 2, perCaller: 1 });
  async function* inTurns(address: string, parts: AsyncGenerator<string>): AsyncGenerator<string> {
    for (let part; !(part = await queue.run(address, 1, () => parts.next())).done;) yield part.value;
  }

  const options = { exposeHeadRoute: false, config: { rateLimit: {} } };
  app.get<{ Params: { slug: string } }>(
    "/events/:slug/registrations.csv",
    options,
    async (request, reply) => {
      const { slug } = request.params;
      const accountId = await callerOf(request).accountId();
      reply.header("cache-control", "no-store");
      if (accountId === undefined) {
        return sendError(reply.header("www-authenticate", "Bearer"), 401, SAY.signIn, {
          code: "UNAUTHENTICATED",
        });
      }
      const em = root.fork();
      const event = /^[a-z\d-]+$/.test(slug) ? await em.findOne(Event, { slug }) : null;
      if (!event || !(await organizes(em, accountId, event.id))) {
        return event?.isPublic()
          ? sendError(reply, 403, SAY.organizersOnly, { code: "FORBIDDEN" })
          : sendError(reply, 404, SAY.noSuchEvent, { code: "NOT_FOUND" });
      }
      const parts = inTurns(clientAddress(request), guestList(em, event.id, event.timeZone ?? "UTC"));
      return reply
        .type("text/csv; charset=utf-8")
        .header("content-disposition", `attachment; filename="${slug}-registrations.csv"`)
        .send(Readable.from(parts, { objectMode: false }));
    },
  );
}
