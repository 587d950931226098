import { latestOnly, type FormErrors, type FormOptions, type SyncValidator } from "fullclean/client";
import { useRef, useState, type ReactElement } from "react";
import {
  CreateEventDocument,
  UpdateEventDocument,
  type EventDetailsFragment,
} from "../../schema/generated/operations/graphql.js";
import {
  CreateEventInputChoices,
  CreateEventInputValidator,
  UpdateEventInputChoices,
  UpdateEventInputValidator,
  type UpdateEventInput,
} from "../../schema/generated/validators.js";
import { send, textOf } from "./api.js";
import { Field, Notices } from "./parts.js";
import { language, say } from "./words.js";

const LABELS = {
  title: "Title",
  slug: "Short name for links",
  description: "Description",
  startsAt: "Start",
  endsAt: "End",
  timeZone: "Time zone",
  capacity: "Seats",
  status: "Status",
};
const SHOWN = [...Object.keys(LABELS), "inviteOnly"];
const options: FormOptions = { fields: SHOWN, timeZone: (values) => values.timeZone };
const forCreating = CreateEventInputValidator.inLanguage(language).forForm(options);
const forEditing = (stored: EventDetailsFragment): SyncValidator<never, UpdateEventInput> =>
  UpdateEventInputValidator.inLanguage(language).forForm({ ...options, stored });

type Outcome = { errors: FormErrors; slug?: string | undefined };

function refusal(issues: readonly { path: readonly unknown[]; code: string; message: string }[]): Outcome {
  const entries = issues.map(({ path, code, message }) => [path.join("."), [{ code, message, params: {} }]]);
  return { errors: { fields: Object.fromEntries(entries) as FormErrors["fields"], form: [] } };
}

async function create(values: FormData, dryRun: boolean, signal?: AbortSignal): Promise<Outcome> {
  const result = forCreating.validate(values);
  if (result.issues) return refusal(result.issues);
  const { data, errors } = await send(CreateEventDocument, { input: result.value, dryRun }, SHOWN, signal);
  return { errors, slug: data?.createEvent?.slug };
}

async function edit(
  event: EventDetailsFragment,
  values: FormData,
  dryRun: boolean,
  signal?: AbortSignal,
): Promise<Outcome> {
  const result = forEditing(event).validate(values);
  if (result.issues) return refusal(result.issues);
  const { data, errors } = await send(
    UpdateEventDocument,
    { id: event.id, input: result.value, dryRun },
    SHOWN,
    signal,
  );
  return { errors, slug: data?.updateEvent?.slug };
}

/** With no form library. The validator reads the controls and gives their attributes, so nothing is converted here. */
export function EventForm({
  event,
  onSaved,
}: {
  event?: EventDetailsFragment;
  onSaved: (slug: string) => void;
}): ReactElement {
  const [validator, choices] = event
    ? [forEditing(event), UpdateEventInputChoices]
    : [forCreating, CreateEventInputChoices];
  const initial: Record<string, unknown> = validator.controlValues(
    event ?? { timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone },
  );
  const save = event ? edit.bind(undefined, event) : create;
  const form = useRef<HTMLFormElement>(null);
  const read = (): FormData => new FormData(form.current ?? undefined);
  const [check] = useState(() => latestOnly(read, (values, signal) => save(values, true, signal)));
  const [errors, setErrors] = useState<FormErrors>({ fields: {}, form: [] });
  const [visited, setVisited] = useState<readonly string[]>([]);
  const [{ submits, isSaved }, setProgress] = useState({ submits: 0, isSaved: false });
  const isSending = useRef(false);

  async function leave(name: string): Promise<void> {
    const outcome = isSending.current ? undefined : await check();
    setVisited((names) => [...names, name]);
    if (outcome) setErrors(outcome.errors);
  }

  async function submit(): Promise<void> {
    if (isSending.current) return;
    check.cancel();
    isSending.current = true;
    const { errors: found, slug } = await save(read(), false);
    isSending.current = false;
    setErrors(found);
    setVisited(SHOWN);
    setProgress({ submits: submits + 1, isSaved: Boolean(slug) });
    if (slug) onSaved(slug);
  }

  const control = (name: string, own: object): ReactElement => {
    const common = {
      ...own,
      defaultValue: initial[name] as string | undefined,
      onBlur: () => void leave(name),
    };
    if (name === "description") return <textarea {...common} rows={3} />;
    if (name !== "status")
      return (
        <input {...validator.attributes(name)} {...common} readOnly={name === "slug" && Boolean(event)} />
      );
    return (
      <select {...common}>
        {choices.status.map(({ value, label }) => (
          <option key={value} value={value}>
            {say(label)}
          </option>
        ))}
      </select>
    );
  };

  return (
    <form
      ref={form}
      noValidate
      onSubmit={(submission) => {
        submission.preventDefault();
        void submit();
      }}
    >
      <div className="card">
        {Object.entries(LABELS).map(([name, label]) => (
          <Field
            key={name}
            name={name}
            label={label}
            error={visited.includes(name) ? textOf(errors.fields[name]) : ""}
          >
            {(own) => control(name, own)}
          </Field>
        ))}
        <label className="check">
          <input
            name="inviteOnly"
            {...validator.attributes("inviteOnly")}
            defaultChecked={initial.inviteOnly === true}
          />
          {say("By invitation only")}
        </label>
      </div>
      <div className="actions">
        <button type="submit">{say("Save")}</button>
      </div>
      <Notices failure={textOf(errors.form)} success={isSaved ? say("Saved.") : ""} submits={submits} />
    </form>
  );
}
