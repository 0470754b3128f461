/** The engine's view of Z3. The host hands one in; where there is none, as in a page, steps stay unproved. */

export type Prover = Readonly<{
  /**
   * Runs an SMT-LIB script in a fresh context, and gives what Z3 printed. Bound the work in the script, with
   * `(set-option :rlimit N)`, so that the answer does not depend on the machine.
   */
  run(smtlib: string): string;
}>;
