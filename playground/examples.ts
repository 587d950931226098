/** In variables, the playground replaces this with the id of the event that was last created in it. */
export const LAST_EVENT = "<the event you created>";

const suffix = Math.random().toString(36).slice(2, 8);
const nextMonth = (hour: number): string =>
  `${new Date(Date.now() + 30 * 864e5).toISOString().slice(0, 10)}T${hour}:00:00Z`;
const json = (input: object): string => JSON.stringify({ input }, null, 2);

export const examples = [
  {
    query: `# Run the tabs from left to right. This one fills in the token above.
# Each field's rules are in the docs, at the top left.
mutation SignUp($input: SignUpInput!) {
  signUp(input: $input) {
    token
    account {
      id
      email
    }
  }
}
`,
    variables: json({ email: `ada.${suffix}@example.org`, name: "Ada", password: "correct horse battery" }),
  },
  {
    query: `# An event with two seats. The next tabs use its id.
mutation CreateEvent($input: CreateEventInput!) {
  createEvent(input: $input) {
    id
    slug
    capacity
    seatsTaken
  }
}
`,
    variables: json({
      slug: `supper-${suffix}`,
      title: "Supper club",
      startsAt: nextMonth(18),
      endsAt: nextMonth(21),
      capacity: 2,
      inviteOnly: false,
      status: "PUBLISHED",
    }),
  },
  {
    query: `# This fails twice, and each error is keyed by its field.
# Mend both, and it fails as FULL. Drop one person, and it works.
mutation Register($input: RegisterInput!) {
  register(input: $input) {
    id
    attendee {
      name
    }
  }
}
`,
    variables: json({
      eventId: LAST_EVENT,
      attendees: [
        { name: "Ada", email: "ada@example.org" },
        { name: "Grace", email: "grace.example.org" },
        { name: "  ", email: "edsger@example.org" },
      ],
    }),
  },
  {
    query: `# @dryRun runs every rule, the database's too, and rolls back.
# It gives the errors, or null: here, three people for two seats.
mutation DryRun($input: RegisterInput!) {
  register(input: $input) @dryRun {
    id
  }
}
`,
    variables: json({
      eventId: LAST_EVENT,
      attendees: ["Ada", "Grace", "Edsger"].map((name) => ({
        name,
        email: `${name.toLowerCase()}@example.org`,
      })),
    }),
  },
];
