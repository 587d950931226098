import { ApolloClient, HttpLink, InMemoryCache } from "@apollo/client";
import { ApolloProvider, useQuery } from "@apollo/client/react";
import type { ReactElement } from "react";
import { createRoot } from "react-dom/client";
import { EventDocument } from "../../schema/generated/operations/graphql.js";
import { GroupForm } from "./group-form.js";
import "./main.css";

/** Set by serve.js. A real page would sign its user in. */
declare const DEMO: { api: string; token: string; slug: string };

const client = new ApolloClient({
  link: new HttpLink({ uri: DEMO.api, headers: { authorization: `Bearer ${DEMO.token}` } }),
  cache: new InMemoryCache(),
});

function Page(): ReactElement {
  const { data, error } = useQuery(EventDocument, { variables: { slug: DEMO.slug } });
  const event = data?.event;
  if (!event) return <p role="status">{error?.message ?? "Loading…"}</p>;
  return (
    <>
      <header>
        <p className="date">
          {new Date(event.startsAt).toLocaleString("en", { dateStyle: "full", timeStyle: "short" })}
        </p>
        <h1>{event.title}</h1>
        <p className="seats">
          {event.capacity - event.seatsTaken} of {event.capacity} seats left
        </p>
        <p>{event.description}</p>
      </header>
      <GroupForm eventId={event.id} />
    </>
  );
}

const root = document.getElementById("root");
if (root) {
  createRoot(root).render(
    <ApolloProvider client={client}>
      <Page />
    </ApolloProvider>,
  );
}
