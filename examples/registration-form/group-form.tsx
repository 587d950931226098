import { useApolloClient } from "@apollo/client/react";
import { standardSchemaResolver } from "@hookform/resolvers/standard-schema";
import { readErrors, setHookFormErrors, type FormErrors } from "fullclean/client";
import { useRef, useState, type ReactElement } from "react";
import { FormProvider, useFieldArray, useForm } from "react-hook-form";
import { RegisterDocument } from "../../schema/generated/operations/graphql.js";
import {
  AttendeeInputDefaults,
  RegisterInputValidator,
  type RegisterInput,
} from "../../schema/generated/validators.js";
import { AttendeeRow } from "./attendee-row.js";

const blankRow = { ...AttendeeInputDefaults, name: "", email: "", dietOther: "" };

/** This file has none of the rules. They come from the generated validator, and from the server. */
export function GroupForm({ eventId }: { eventId: string }): ReactElement {
  const client = useApolloClient();
  const form = useForm<RegisterInput>({
    resolver: standardSchemaResolver(RegisterInputValidator),
    mode: "onTouched",
    defaultValues: { eventId, attendees: [blankRow] },
  });
  const rows = useFieldArray({ control: form.control, name: "attendees" });
  const [groupError, setGroupError] = useState("");
  const [confirmation, setConfirmation] = useState("");
  const latest = useRef(0);

  /** Shows the server's errors, unless a later request has overtaken this one, and says whether there were none. */
  async function send(input: RegisterInput, dryRun: boolean): Promise<boolean> {
    const request = ++latest.current;
    const errors: FormErrors = await client
      .mutate({ mutation: RegisterDocument, variables: { input, dryRun } })
      .then(
        () => ({ fields: {}, form: [] }),
        (error: unknown) => readErrors(error, { fields: ["attendees"] }),
      );
    const { attendees: ofGroup = [], ...ofRows } = errors.fields;
    if (!dryRun || request === latest.current) {
      setHookFormErrors(form.setError, { fields: ofRows, form: [] });
      setGroupError([...ofGroup, ...errors.form].map(({ message }) => message).join(" "));
    }
    return errors.form.length === 0 && Object.keys(errors.fields).length === 0;
  }

  /** Asks about the rules that only the server can check, for the rows before the first unfinished one. */
  async function dryRun(): Promise<void> {
    const values = form.getValues();
    const { issues = [] } = await RegisterInputValidator.validate(values);
    const finished = values.attendees.slice(0, Math.min(...issues.map(({ path }) => Number(path[1] ?? 0))));
    if (finished.length > 0) await send({ ...values, attendees: finished }, true);
    else setGroupError("");
  }

  const submit = form.handleSubmit(async (input) => {
    setConfirmation("");
    if (!(await send(input, false))) return;
    setConfirmation(`Registered: ${input.attendees.map(({ name }) => name).join(", ")}.`);
    form.reset();
  });

  const listError = form.formState.errors.attendees;
  return (
    <FormProvider {...form}>
      <form noValidate onSubmit={(event) => void submit(event)}>
        {rows.fields.map(({ id }, index) => (
          <AttendeeRow
            key={id}
            index={index}
            onBlur={() => void dryRun()}
            onRemove={() => {
              rows.remove(index);
              document.getElementById("add")?.focus();
              void dryRun();
            }}
          />
        ))}
        <div className="actions">
          <button
            id="add"
            type="button"
            onClick={() => {
              rows.append(blankRow, { focusName: `attendees.${rows.fields.length}.name` });
            }}
          >
            Add a person
          </button>
          <button type="submit" disabled={form.formState.isSubmitting}>
            Register
          </button>
        </div>
        {/* Under the buttons, so that a reply that arrives on blur moves nothing from under the pointer. */}
        <p role="alert" className="notice failure">
          {listError?.root?.message ?? listError?.message ?? groupError}
        </p>
        <p role="status" className="notice success">
          {confirmation}
        </p>
      </form>
    </FormProvider>
  );
}
