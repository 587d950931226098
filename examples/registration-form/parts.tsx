import { useEffect, useRef, type ReactElement } from "react";
import { say } from "./words.js";

interface FieldProps {
  name: string;
  label: string;
  error: string | undefined;
  children: (own: {
    id: string;
    name: string;
    "aria-invalid": boolean;
    "aria-describedby": string;
  }) => ReactElement;
}

/** A control with its label and its error. */
export function Field({ name, label, error, children }: FieldProps): ReactElement {
  return (
    <div className={`field ${name.split(".").at(-1) ?? ""}`}>
      <label htmlFor={name}>{say(label)}</label>
      {children({ id: name, name, "aria-invalid": Boolean(error), "aria-describedby": `${name}.error` })}
      <p id={`${name}.error`} className="error" aria-live="polite">
        {error}
      </p>
    </div>
  );
}

/**
 * What a form has to say as a whole. It goes under the buttons, so that a reply on blur moves nothing from under the
 * pointer. Each submit moves the focus to the form's first error, which may be here.
 */
export function Notices({
  failure,
  success,
  submits,
}: {
  failure: string;
  success: string;
  submits: number;
}): ReactElement {
  const alert = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    if (submits > 0)
      alert.current
        ?.closest("form")
        ?.querySelector<HTMLElement>("[aria-invalid=true], [role=alert]:not(:empty)")
        ?.focus();
  }, [submits]);
  return (
    <>
      <p role="alert" className="notice failure" tabIndex={-1} ref={alert}>
        {failure}
      </p>
      <p role="status" className="notice success">
        {success}
      </p>
    </>
  );
}
