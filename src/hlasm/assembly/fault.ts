/** Why a statement cannot be assembled. It is thrown, and becomes one diagnostic; it needs no stack trace. */
export class Fault {
  readonly code: string;
  readonly message: string;
  /** Where in the operand field the fault lies. */
  readonly at: number | undefined;

  constructor(code: string, message: string, at?: number) {
    this.code = code;
    this.message = message;
    this.at = at;
  }
}

/** The fault of needing a value whose absence has been reported already. It gets no diagnostic of its own. */
export const UNKNOWN_VALUE = "unknown-value";

/** Runs `work`, and hands a fault to `recover`. */
export function attempt<T>(work: () => T, recover: (fault: Fault) => T): T {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Fault) return recover(thrown);
    throw thrown;
  }
}
