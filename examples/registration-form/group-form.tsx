import { standardSchemaResolver } from "@hookform/resolvers/standard-schema";
import { latestOnly, setHookFormErrors, type FormErrors } from "fullclean/client";
import { useState, type ReactElement } from "react";
import { FormProvider, useFieldArray, useForm } from "react-hook-form";
import { RegisterDocument } from "../../schema/generated/operations/graphql.js";
import {
  AttendeeInputDefaults,
  RegisterInputDefaults,
  RegisterInputValidator,
  type RegisterInput,
} from "../../schema/generated/validators.js";
import { client, send, textOf } from "./api.js";
import { AttendeeRow } from "./attendee-row.js";
import { Notices } from "./parts.js";
import { language, say } from "./words.js";

const validator = RegisterInputValidator.inLanguage(language).forForm<RegisterInput>();
const blankRow = { ...AttendeeInputDefaults, name: "", email: "", dietOther: "" };
const SHOWN = ["attendees"];
const NO_ERRORS: FormErrors = { fields: {}, form: [] };

/** Asks about the rules that only the server can check, for the rows before the first unfinished one. */
async function dryRun(values: RegisterInput, signal: AbortSignal): Promise<FormErrors> {
  const { issues = [] } = validator.validate(values);
  const attendees = values.attendees.slice(0, Math.min(...issues.map(({ path }) => Number(path[1] ?? 0))));
  const finished = validator.validate({ ...values, attendees });
  return finished.issues
    ? NO_ERRORS
    : (await send(RegisterDocument, { input: finished.value, dryRun: true }, SHOWN, signal)).errors;
}

/** With react-hook-form. This file has none of the rules: they come from the generated validator, and from the server. */
export function GroupForm({ eventId }: { eventId: string }): ReactElement {
  const form = useForm<RegisterInput>({
    resolver: standardSchemaResolver(validator),
    mode: "onTouched",
    shouldFocusError: false,
    defaultValues: { ...RegisterInputDefaults, eventId, attendees: [blankRow] },
  });
  const rows = useFieldArray({ control: form.control, name: "attendees" });
  const [check] = useState(() => latestOnly(() => form.getValues(), dryRun));
  const [groupError, setGroupError] = useState("");
  const [confirmation, setConfirmation] = useState("");

  function show(errors: FormErrors | undefined): void {
    if (!errors) return;
    const { attendees: ofGroup = [], ...ofRows } = errors.fields;
    setHookFormErrors(form.setError, { fields: ofRows, form: [] });
    setGroupError(textOf([...ofGroup, ...errors.form]));
  }
  const recheck = (): void => void check().then(show);

  const submit = form.handleSubmit(async (input) => {
    check.cancel();
    setConfirmation("");
    const { data, errors } = await send(RegisterDocument, { input }, SHOWN);
    // A check that began meanwhile may have found this very group.
    check.cancel();
    show(errors);
    const [first] = data?.register ?? [];
    if (!first) return;
    const [names, position] = [input.attendees.map(({ name }) => name), first.position ?? 0];
    setConfirmation(
      say(position ? "On the waiting list, in place {position}: {names}." : "Registered: {names}.", {
        names,
        position,
      }),
    );
    form.reset();
    await client.refetchQueries({ include: "active" });
  });

  const listError = form.formState.errors.attendees;
  return (
    <FormProvider {...form}>
      <form noValidate onSubmit={(event) => void submit(event)}>
        {rows.fields.map(({ id }, index) => (
          <AttendeeRow
            key={id}
            index={index}
            onBlur={recheck}
            onRemove={() => {
              rows.remove(index);
              document.getElementById("add")?.focus();
              recheck();
            }}
          />
        ))}
        <label className="check">
          <input
            {...validator.attributes("waitIfFull")}
            {...form.register("waitIfFull", { onChange: recheck })}
          />
          {say("Wait for seats if there are too few")}
        </label>
        <div className="actions">
          <button
            id="add"
            type="button"
            onClick={() => {
              rows.append(blankRow, { focusName: `attendees.${rows.fields.length}.name` });
            }}
          >
            {say("Add a person")}
          </button>
          <button type="submit" disabled={form.formState.isSubmitting}>
            {say("Register")}
          </button>
        </div>
        <Notices
          failure={listError?.root?.message ?? listError?.message ?? groupError}
          success={confirmation}
          submits={form.formState.submitCount}
        />
      </form>
    </FormProvider>
  );
}
