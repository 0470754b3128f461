/** C from WSL. A lifted module works on its storage, with runtime/unspool.h; plain WSL on values, with runtime/value.h. */
export { emitC } from "./lifted/module.ts";
export { emitPlainC } from "./plain/program.ts";
export type { Emitted } from "./scope.ts";
