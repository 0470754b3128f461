/** The two ways in which a run stops early. */

/** The program failed, as it would on the mainframe. `code` is like `S0C7` or `U0100`. */
export class Abend extends Error {
  readonly code: string;

  constructor(code: string, detail?: string) {
    super(detail === undefined ? code : `${code}: ${detail}`);
    this.code = code;
  }
}

/** The run met something that we do not model. This says nothing about what the program would have done. */
export class ToolFailure extends Error {}
