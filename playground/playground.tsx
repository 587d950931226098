import { GraphiQL } from "graphiql";
import { useState, type ReactElement } from "react";
import { createRoot } from "react-dom/client";
import { examples, LAST_EVENT } from "./examples.js";
import "./playground.css";

interface Reply {
  data?: Record<string, { token?: string; id?: string } | null> | null;
}

// Kept for the tab's life only: a token should not outlast the visit.
const saved = (key: "token" | "eventId"): string => sessionStorage.getItem(`fullclean:${key}`) ?? "";

function save(key: "token" | "eventId", value: string): void {
  sessionStorage.setItem(`fullclean:${key}`, value);
}

function fetcherFor(onToken: (token: string) => void) {
  return async (
    params: { query: string; operationName?: string | null },
    options?: { headers?: Record<string, unknown> },
  ): Promise<Reply> => {
    const headers = new Headers({ "content-type": "application/json" });
    if (saved("token")) headers.set("authorization", `Bearer ${saved("token")}`);
    for (const [name, value] of Object.entries(options?.headers ?? {})) headers.set(name, String(value));
    // Just after a change of tab, GraphiQL still names the operation of the tab before.
    const operationName = params.query.split(/\W+/).includes(params.operationName ?? "")
      ? params.operationName
      : undefined;
    const body = JSON.stringify({ ...params, operationName }, (_, value: unknown) =>
      value === LAST_EVENT ? saved("eventId") : value,
    );
    const reply = (await (await fetch("graphql", { method: "POST", headers, body })).json()) as Reply;
    const token = (reply.data?.signUp ?? reply.data?.signIn)?.token;
    if (token) onToken(token);
    if (reply.data?.createEvent?.id) save("eventId", reply.data.createEvent.id);
    return reply;
  };
}

function Playground(): ReactElement {
  const [token, setToken] = useState(saved("token"));
  const changeToken = (text: string): void => {
    const value = text.trim().replace(/^bearer\s+/i, "");
    save("token", value);
    setToken(value);
  };
  const [fetcher] = useState(() => fetcherFor(changeToken));
  return (
    <>
      <header className="bar">
        <strong>Fullclean</strong>
        <label htmlFor="token">Token</label>
        <input
          id="token"
          value={token}
          onChange={(event) => {
            changeToken(event.target.value);
          }}
          placeholder="Filled in by signUp and signIn, or paste one"
          autoComplete="off"
          spellCheck={false}
        />
        <a href="schema.graphql">SDL</a>
      </header>
      <GraphiQL fetcher={fetcher} defaultTabs={examples} defaultEditorToolsVisibility="variables" />
    </>
  );
}

// The examples' variables matter as much as their queries, so they start with as much room.
const PANE = "graphiql:secondaryEditorFlex";
localStorage.setItem(PANE, localStorage.getItem(PANE) ?? "1");

const root = document.getElementById("root");
if (root) createRoot(root).render(<Playground />);
