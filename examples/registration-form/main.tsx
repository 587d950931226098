import { ApolloProvider, useQuery } from "@apollo/client/react";
import { readErrors } from "fullclean/client";
import { useState, type ReactElement } from "react";
import { createRoot } from "react-dom/client";
import {
  EventDocument,
  EventRegistrationsDocument,
  type EventDetailsFragment,
} from "../../schema/generated/operations/graphql.js";
import { client, firstSlug, textOf } from "./api.js";
import { EventForm } from "./event-form.js";
import { GroupForm } from "./group-form.js";
import { language, say } from "./words.js";
import "./main.css";

const VIEWS = ["Registration", "Edit this event", "New event"] as const;

function Heading({ event }: { event: EventDetailsFragment }): ReactElement {
  const { capacity, seatsTaken, waiting, timeZone } = event;
  const left = capacity - seatsTaken;
  return (
    <header>
      <p className="date">
        {new Date(event.startsAt).toLocaleString(language, {
          dateStyle: "full",
          timeStyle: "short",
          timeZone,
        })}
      </p>
      <h1>{event.title}</h1>
      <p className="seats">
        {left > 0
          ? say("Seats left: {left} of {capacity}", { left, capacity })
          : say("The event is full. People waiting: {waiting}", { waiting })}
      </p>
      <p>{event.description}</p>
    </header>
  );
}

function WaitingList({ slug }: { slug: string }): ReactElement | null {
  const { data } = useQuery(EventRegistrationsDocument, {
    variables: { slug, status: "WAITING", first: 100 },
    fetchPolicy: "no-cache",
  });
  const people = data?.event?.registrations?.nodes ?? [];
  return people.length === 0 ? null : (
    <section>
      <h2>{say("Waiting list")}</h2>
      <ol>
        {people.map(({ id, name, position }) => (
          <li key={id} value={position ?? 0}>
            {name}
          </li>
        ))}
      </ol>
    </section>
  );
}

function Page(): ReactElement {
  const [slug, setSlug] = useState(firstSlug);
  const [view, setView] = useState<(typeof VIEWS)[number]>("Registration");
  const { data, error } = useQuery(EventDocument, { variables: { slug } });
  const event = data?.event;
  if (!event)
    return <p role="status">{error ? textOf(readErrors(error, { language }).form) : say("Loading…")}</p>;
  const onSaved = (saved: string): void => {
    setSlug(saved);
    setView("Edit this event");
  };
  return (
    <>
      <nav>
        {VIEWS.map((name) => (
          <button
            key={name}
            aria-current={name === view}
            onClick={() => {
              setView(name);
            }}
          >
            {say(name)}
          </button>
        ))}
      </nav>
      {view === "New event" ? <h1>{say(view)}</h1> : <Heading event={event} />}
      {view === "Registration" && <GroupForm eventId={event.id} />}
      {view === "New event" && <EventForm onSaved={onSaved} />}
      {view === "Edit this event" && <EventForm event={event} onSaved={onSaved} />}
      {view === "Edit this event" && <WaitingList key={event.waiting} slug={slug} />}
    </>
  );
}

document.documentElement.lang = language;
document.title = say("Registration");
const root = document.getElementById("root");
if (root) {
  createRoot(root).render(
    <ApolloProvider client={client}>
      <Page />
    </ApolloProvider>,
  );
}
