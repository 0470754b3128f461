/** A fault in one statement of conditional assembly. The expander makes a diagnostic of it and goes on. */
export class Fault extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
