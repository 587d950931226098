/** A reason not to start that the operator can act on. The command prints its message and no stack. */
export class StartError extends Error {
  override readonly name = "StartError";
}
