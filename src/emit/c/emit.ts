/** C from WSL. A lifted module works on its storage, with runtime/unspool.h. */
export { emitC } from "./lifted/module.ts";
export type { Emitted } from "./scope.ts";
