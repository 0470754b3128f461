/** Something said about a module: a finding, an assumption or a precondition. `code` is a stable kebab-case name. */
export type Note = Readonly<{ code: string; line: number; message: string }>;

/** A fault in what the user gave us. The command line shows its message, and never a stack trace. */
export class InputError extends Error {}
