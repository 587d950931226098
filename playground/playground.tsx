import { GraphiQL } from "graphiql";
import { useState, type ReactElement } from "react";
import { createRoot } from "react-dom/client";
import { fetcherFor, save, saved } from "./fetcher.js";
import { prepareTabs } from "./tabs.js";
import "./playground.css";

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
      <GraphiQL fetcher={fetcher} defaultEditorToolsVisibility="variables" />
    </>
  );
}

prepareTabs();
const root = document.getElementById("root");
if (root) createRoot(root).render(<Playground />);
