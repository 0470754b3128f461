/** The library: see docs/library.md. It touches no file and no process, so it runs in a browser too. */

// Transforming
export type { Prover } from "./analysis/prover/prover.ts";
// Writing a transformation
export { commute, type Effects, effectsOf, isPure } from "./analysis/tree/effects.ts";
export { isProper } from "./analysis/tree/terminals.ts";
// Assembling and lifting
export { assemble } from "./hlasm/assemble.ts";
export { formatDiagnostic } from "./hlasm/diagnostics.ts";
export type { Diagnostic, Module } from "./hlasm/module.ts";
export type { ExpandOptions, MacroLibrary, Source } from "./hlasm/source/statement.ts";
// Running a module
export { type DataSet, recordDataSet } from "./machine/system/data-sets/data-set.ts";
export { liftedProgram } from "./machine/system/lifted.ts";
export type { Program } from "./machine/system/program.ts";
export { type Behaviour, type Ending, run } from "./machine/system/run.ts";
export type { RunOptions } from "./machine/system/system.ts";
export { type Level, type Lifted, liftModule } from "./pipeline.ts";
export { assembledProgram } from "./programs.ts";
export { catalogue } from "./transform/catalogue.ts";
export { type Derivation, parseDerivation, printDerivation } from "./transform/derivation/file.ts";
export { type Applied, applyStep, type Replayed, replay } from "./transform/derivation/replay.ts";
export { onCode, onStatement } from "./transform/rule.ts";
export type { Site } from "./transform/site.ts";
export { type FieldSlice, sliceField } from "./transform/slicing/field.ts";
export type { CheckedStep, Step } from "./transform/step.ts";
export { type Refusal, refuse, type Transformation } from "./transform/transformation.ts";
// WSL
export type { Block, Condition, Definition, Expr, Of, Stmt, Term } from "./wsl/ast.ts";
export { codePage } from "./wsl/code-page.ts";
export { compile } from "./wsl/evaluator/compile.ts";
export { RunError, type Value } from "./wsl/evaluator/environment.ts";
export type { Layout } from "./wsl/layout.ts";
export { parseLayout } from "./wsl/layout-file.ts";
export { metrics } from "./wsl/metrics.ts";
export { InputError, type Note } from "./wsl/note.ts";
export { parse } from "./wsl/parser.ts";
export { type Position, positionOfLine } from "./wsl/positions.ts";
export { print } from "./wsl/printer.ts";
export { forEachStatement, mapAllTerms, rewriteStatements } from "./wsl/statements.ts";
export { rewriteTerm, sameTerm } from "./wsl/terms.ts";
