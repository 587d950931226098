import { EXAMPLES, SIGN_UP } from "./examples.js";

interface Tab {
  readonly query: string | null;
}

const IS_EXAMPLE = /^#[^]*\nmutation (SignUp|CreateEvent|Register|DryRun)\(/;

function ownTabs(): Tab[] {
  try {
    const { tabs } = JSON.parse(localStorage.getItem("graphiql:tabState") ?? "") as { tabs: Tab[] };
    return tabs
      .filter(({ query }) => query?.trim() && !IS_EXAMPLE.test(query))
      .map((tab, index) => ({ ...tab, id: `own${index}` }));
  } catch {
    return [];
  }
}

/** Starts each visit with the examples as they should be, and the visitor's own tabs after them. */
export function prepareTabs(): void {
  if (sessionStorage.getItem("fullclean:visit")) return;
  sessionStorage.setItem("fullclean:visit", "1");
  const examples = EXAMPLES.map((example) => {
    const title = IS_EXAMPLE.exec(example.query)?.[1];
    return { ...example, id: title, title, operationName: title, headers: null, response: null };
  });
  localStorage.setItem(
    "graphiql:tabState",
    JSON.stringify({ activeTabIndex: 0, tabs: [...examples, ...ownTabs()] }),
  );
  // GraphiQL fills its editors from these, and not from the first tab.
  localStorage.setItem("graphiql:query", SIGN_UP.query);
  localStorage.setItem("graphiql:variables", SIGN_UP.variables);
  // The examples' variables matter as much as their queries, so they start with as much room.
  const pane = "graphiql:secondaryEditorFlex";
  localStorage.setItem(pane, localStorage.getItem(pane) ?? "1");
}
