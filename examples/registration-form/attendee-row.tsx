import type { ReactElement } from "react";
import { useFormContext, useWatch } from "react-hook-form";
import { DietChoices, type RegisterInput } from "../../schema/generated/validators.js";

interface RowProps {
  index: number;
  onBlur: () => void;
  onRemove: () => void;
}

export function AttendeeRow({ index, onBlur, onRemove }: RowProps): ReactElement {
  const { register, formState, control } = useFormContext<RegisterInput>();
  const diet = useWatch({ control, name: `attendees.${index}.diet` });

  const textField = (field: "name" | "email" | "dietOther", label: string, type = "text"): ReactElement => {
    const name = `attendees.${index}.${field}` as const;
    const error = formState.errors.attendees?.[index]?.[field];
    return (
      <div className={`field ${field}`}>
        <label htmlFor={name}>{label}</label>
        <input
          id={name}
          type={type}
          aria-invalid={Boolean(error)}
          aria-describedby={`${name}.error`}
          {...register(name, { onBlur })}
        />
        <p id={`${name}.error`} className="error" aria-live="polite">
          {error?.message}
        </p>
      </div>
    );
  };

  return (
    <fieldset className="person">
      <legend>Person {index + 1}</legend>
      {textField("name", "Name")}
      {textField("email", "Email", "email")}
      <fieldset className="diet">
        <legend>Diet</legend>
        {DietChoices.map(({ value, label }) => (
          <label key={value}>
            <input type="checkbox" value={value} {...register(`attendees.${index}.diet`)} />
            {label}
          </label>
        ))}
      </fieldset>
      {diet?.includes("OTHER") && textField("dietOther", "Which other diet?")}
      <button type="button" className="remove" aria-label={`Remove person ${index + 1}`} onClick={onRemove}>
        Remove
      </button>
    </fieldset>
  );
}
