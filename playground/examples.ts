const json = (input: object): string => JSON.stringify({ input }, null, 2);

const people = (...names: string[]): object[] =>
  names.map((name) => ({ name, email: `${name.toLowerCase()}.{{random}}@example.org` }));

// A line of more than 56 characters would not fit a window of 1366 pixels.
export const SIGN_UP = {
  query: `# Press the arrow. This fills in the token above.
# {{random}} is new each time. Each field's rules
# are in the docs, at the top left.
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
  variables: json({ email: "ada.{{random}}@example.org", name: "Ada", password: "{{random}}-{{random}}" }),
};

export const CREATE_EVENT = {
  query: `# An event with two seats, for the next tabs.
# With no token, this signs you up first.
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
    slug: "supper-{{random}}",
    title: "Supper club",
    startsAt: "{{next month}}T18:00:00Z",
    endsAt: "{{next month}}T21:00:00Z",
    capacity: 2,
    status: "PUBLISHED",
  }),
};

const REGISTER = {
  query: `# Run this twice, and the second pair waits.
# Spoil a name and an email, and each error
# comes keyed by its field.
mutation Register($input: RegisterInput!) {
  register(input: $input) {
    name
    status
    position
  }
}
`,
  variables: json({ eventId: "{{event}}", waitIfFull: true, attendees: people("Ada", "Grace") }),
};

const DRY_RUN = {
  query: `# @dryRun runs every rule and rolls back.
# It gives null or the errors: here FULL,
# for three people and two seats.
mutation DryRun($input: RegisterInput!) {
  register(input: $input) @dryRun {
    id
  }
}
`,
  variables: json({ eventId: "{{event}}", attendees: people("Ada", "Grace", "Edsger") }),
};

export const EXAMPLES = [SIGN_UP, CREATE_EVENT, REGISTER, DRY_RUN];
