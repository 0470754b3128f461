/** The built worker and its process, which lie beside the rest of the build. */
import { readFileSync } from "node:fs";
import { digestOf } from "./output-folder.ts";

export const WORKER = new URL("./worker.js", import.meta.url);
export const THREADS = new URL("./threads.js", import.meta.url);

/** The worker imports its chunks by names that are digests of their code, so any change to the engine changes this. */
export const toolDigest = (): string => digestOf(readFileSync(WORKER));
