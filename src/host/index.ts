/** `unspool/node`: the parts of the library that need Node. */
export { readSource } from "./files.ts";
export { folderLibrary } from "./macro-library.ts";
export { prover } from "./prover.ts";
