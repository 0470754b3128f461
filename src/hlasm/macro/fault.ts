/** A fault in one statement of conditional assembly. The expander makes a diagnostic of it and goes on. */
export class Fault extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** Throws again anything but a Fault, or the stack overflow of an operand with thousands of levels. */
export function faultOf(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const overflow = error instanceof RangeError && error.message.includes("call stack");
  if (overflow) return new Fault("too-deep", "the operand is nested too deeply");
  throw error;
}
