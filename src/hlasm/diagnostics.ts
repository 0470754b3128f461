/** The one way in which a diagnostic is shown. */
import type { Diagnostic } from "./module.ts";

/** A runaway macro has hundreds of callers, of which the first and last few tell the story. */
const CALLS_SHOWN = 4;

/**
 *     pay.asm:12: error: RATE is not defined [undefined-symbol]
 *                  L     3,RATE
 *                          ^
 *         in FETCH, called at pay.asm:40
 */
export function formatDiagnostic({ file, line, severity, message, code, text, column, calls }: Diagnostic): string {
  const callers = calls.map((call) => `    in ${call.macro}, called at ${call.file}:${call.line}`);
  const hidden = callers.length - 2 * CALLS_SHOWN;
  if (hidden > 1) callers.splice(CALLS_SHOWN, hidden, `    ... and ${hidden} more calls`);
  const excerpt = text === "" ? [] : [`    ${text}`, `    ${"^".padStart(column)}`];
  return [`${file}:${line}: ${severity}: ${message} [${code}]`, ...excerpt, ...callers].join("\n");
}
