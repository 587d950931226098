import { CREATE_EVENT, SIGN_UP } from "./examples.js";

interface Request {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: unknown;
}

interface Reply {
  readonly data?: Record<string, { token?: string; id?: string } | null> | null;
}

type Sent = Record<string, unknown>;

// Kept for the tab's life only: a token should not outlast the visit.
export const saved = (key: "token" | "eventId"): string => sessionStorage.getItem(`fullclean:${key}`) ?? "";

export function save(key: "token" | "eventId", value: string): void {
  sessionStorage.setItem(`fullclean:${key}`, value);
}

const PLACEHOLDERS: Readonly<Record<string, () => string>> = {
  "{{random}}": () => String(crypto.getRandomValues(new Uint32Array(1))[0]).padStart(10, "0"),
  "{{next month}}": () => new Date(Date.now() + 30 * 864e5).toISOString().slice(0, 10),
  "{{event}}": () => saved("eventId"),
};
const PLACEHOLDER = /\{\{(?:random|next month|event)\}\}/g;

/** GraphiQL's fetcher. A request with placeholders first gets the account and the event that it needs. */
export function fetcherFor(
  onToken: (token: string) => void,
): (request: Request, options?: { headers?: Sent }) => Promise<Reply> {
  async function send({ query, operationName, variables }: Request, own: Sent = {}): Promise<Reply> {
    const headers = new Headers({ "content-type": "application/json" });
    if (saved("token")) headers.set("authorization", `Bearer ${saved("token")}`);
    for (const [name, value] of Object.entries(own)) headers.set(name, String(value));
    const body = JSON.stringify({
      query,
      // Just after a change of tab, GraphiQL still names the operation of the tab before.
      operationName: query.split(/\W+/).includes(operationName ?? "") ? operationName : undefined,
      variables: JSON.parse(
        JSON.stringify(variables ?? {}).replace(PLACEHOLDER, (name) => PLACEHOLDERS[name]?.() ?? name),
      ) as unknown,
    });
    const reply = (await (await fetch("graphql", { method: "POST", headers, body })).json()) as Reply;
    const token = (reply.data?.signUp ?? reply.data?.signIn)?.token;
    if (token) onToken(token);
    if (reply.data?.createEvent?.id) save("eventId", reply.data.createEvent.id);
    return reply;
  }

  const run = ({ query, variables }: typeof SIGN_UP): Promise<Reply> =>
    send({ query, variables: JSON.parse(variables) as unknown });

  return async (request, { headers } = {}) => {
    const wanted: string[] = JSON.stringify(request.variables ?? {}).match(PLACEHOLDER) ?? [];
    if (wanted.length > 0 && !/\bsign(?:Up|In)\(/.test(request.query)) {
      const { data } = await send({ query: "{ me { id } }" }, headers);
      if (data?.me === null) await run(SIGN_UP);
      if (wanted.includes("{{event}}") && (data?.me === null || !saved("eventId"))) await run(CREATE_EVENT);
    }
    return send(request, headers);
  };
}
