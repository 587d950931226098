import type { ReactElement } from "react";
import { useFormContext, useWatch } from "react-hook-form";
import {
  DietChoices,
  RegisterInputValidator,
  type RegisterInput,
} from "../../schema/generated/validators.js";
import { Field } from "./parts.js";
import { say } from "./words.js";

interface RowProps {
  index: number;
  onBlur: () => void;
  onRemove: () => void;
}

export function AttendeeRow({ index, onBlur, onRemove }: RowProps): ReactElement {
  const { register, formState, control } = useFormContext<RegisterInput>();
  const diet = useWatch({ control, name: `attendees.${index}.diet` });

  const textField = (field: "name" | "email" | "dietOther", label: string): ReactElement => {
    const name = `attendees.${index}.${field}` as const;
    return (
      <Field name={name} label={label} error={formState.errors.attendees?.[index]?.[field]?.message}>
        {(own) => (
          <input {...own} {...RegisterInputValidator.attributes(name)} {...register(name, { onBlur })} />
        )}
      </Field>
    );
  };
  const person = say("Person {number}", { number: index + 1 });

  return (
    <fieldset className="person">
      <legend>{person}</legend>
      {textField("name", "Name")}
      {textField("email", "Email")}
      <fieldset className="diet">
        <legend>{say("Diet")}</legend>
        {DietChoices.map(({ value, label }) => (
          <label key={value}>
            <input type="checkbox" value={value} {...register(`attendees.${index}.diet`)} />
            {say(label)}
          </label>
        ))}
      </fieldset>
      {diet?.includes("OTHER") && textField("dietOther", "Which other diet?")}
      <button type="button" className="remove" aria-label={`${say("Remove")}: ${person}`} onClick={onRemove}>
        {say("Remove")}
      </button>
    </fieldset>
  );
}
