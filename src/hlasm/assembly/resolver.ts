/**
 * Values computed by need. An EQU, a length or an ORG may name symbols that come later, so each is a `Lazy`, tried
 * when it is met and again when something asks for it.
 */
import { Fault } from "./fault.ts";

/** Thrown when a value cannot be known until more of the source has been read. */
export class Pending {
  readonly stillWaiting: () => boolean;

  constructor(stillWaiting: () => boolean) {
    this.stillWaiting = stillWaiting;
  }
}

export class Lazy<T> {
  known: Readonly<{ value: T }> | undefined;
  /** Whether it is waiting for the values that it needs. To need it then is a circular definition. */
  active = false;
  blocked: Pending | undefined;
  readonly compute: () => T;
  readonly recover: (fault: Fault) => T;

  constructor(compute: () => T, recover: (fault: Fault) => T) {
    this.compute = compute;
    this.recover = recover;
  }
}

export class Resolver {
  private running = false;
  private readonly deferred: Lazy<unknown>[] = [];

  /** A value that is computed now if it can be, and by `finish` at the latest. */
  define<T>(compute: () => T, recover: (fault: Fault) => T): Lazy<T> {
    const lazy = new Lazy(compute, recover);
    if (this.run(lazy)) this.deferred.push(lazy);
    return lazy;
  }

  /** The value, or undefined if it depends on what has not been read yet. */
  peek<T>(lazy: Lazy<T>): T | undefined {
    if (!lazy.known) this.run(lazy);
    return lazy.known?.value;
  }

  get<T>(lazy: Lazy<T>): T {
    if (lazy.known) return lazy.known.value;
    if (lazy.active) throw new Fault("circular-definition", "this depends on its own value");
    if (lazy.blocked?.stillWaiting()) throw lazy.blocked;
    // `run` takes it from here with a stack of its own, so that a chain of any length can be followed.
    if (this.running) throw lazy;
    const pending = this.run(lazy);
    if (pending) throw pending;
    return this.get(lazy);
  }

  /** Computes what had to wait for the end of the source, so that its faults are reported. */
  finish(): void {
    for (const lazy of this.deferred) this.peek(lazy);
  }

  private run(goal: Lazy<unknown>): Pending | undefined {
    const stack = [goal];
    this.running = true;
    let pending: Pending | undefined;
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const need = pending ?? step(top);
      if (need instanceof Lazy) {
        stack.push(need);
        continue;
      }
      pending = need;
      top.blocked = need;
      top.active = false;
      stack.pop();
    }
    this.running = false;
    return pending;
  }
}

/** Computes a value, or says what it needs first. */
function step(lazy: Lazy<unknown>): Lazy<unknown> | Pending | undefined {
  lazy.active = true;
  try {
    lazy.known = { value: lazy.compute() };
  } catch (thrown) {
    if (thrown instanceof Lazy || thrown instanceof Pending) return thrown;
    if (!(thrown instanceof Fault)) throw thrown;
    lazy.known = { value: lazy.recover(thrown) };
  }
  return undefined;
}
