/**
 * Z3 for Node. The engine is synchronous and z3-solver loads asynchronously, so Z3 lives in a worker thread, which
 * starts on the first question while the caller waits.
 */
import { createRequire } from "node:module";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Prover } from "../analysis/prover/prover.ts";

/** The worker is text, so that it is the same bundled or not. It copies scripts to the heap, as they may be long. */
const WORKER = `
const { port, answered, solver } = require("node:worker_threads").workerData;
const loading = (async () => require(solver).init({ print() {}, printErr() {} }))();
port.on("message", async (script) => {
  try {
    const { Z3, em } = await loading;
    const bytes = Buffer.from(script + "\\0");
    const text = em._malloc(bytes.length);
    em.HEAPU8.set(bytes, text);
    Z3.global_param_reset_all();
    const config = Z3.mk_config();
    const context = Z3.mk_context(config);
    const output = em.UTF8ToString(em._Z3_eval_smtlib2_string(context, text));
    Z3.del_context(context);
    Z3.del_config(config);
    em._free(text);
    port.postMessage({ output });
  } catch (error) {
    port.postMessage({ failure: String(error) });
  }
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});`;

type Thread = Readonly<{ worker: Worker; port: MessagePort; answered: Int32Array }>;
type Reply = Readonly<{ output?: string; failure?: string }>;

function startThread(): Thread {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const solver = createRequire(import.meta.url).resolve("z3-solver");
  const worker = new Worker(WORKER, {
    eval: true,
    execArgv: [],
    workerData: { port: port2, answered, solver },
    transferList: [port2],
    resourceLimits: { stackSizeMb: 64 },
  });
  // The caller learns of a dead worker by its silence.
  worker.on("error", () => {});
  worker.unref();
  port1.unref();
  return { worker, port: port1, answered };
}

/**
 * A prover that costs nothing until it is asked, and never keeps the process alive. If Z3 crashes, or overruns its
 * rlimit for `patience` milliseconds, the answer is `unknown`, and the next question starts it afresh.
 */
export function createProver(patience = 60_000): Prover {
  let thread: Thread | undefined;
  return {
    run(smtlib) {
      thread ??= startThread();
      const { worker, port, answered } = thread;
      Atomics.store(answered, 0, 0);
      port.postMessage(smtlib);
      Atomics.wait(answered, 0, 0, patience);
      const reply: Reply = receiveMessageOnPort(port)?.message ?? { failure: `no answer in ${patience} ms` };
      if (reply.output !== undefined) return reply.output;
      void worker.terminate();
      thread = undefined;
      return `unknown\n; ${reply.failure?.split("\n")[0]}\n`;
    },
  };
}

/** The one prover of this thread. */
export const prover: Prover = createProver();
