/**
 * Values computed by need. An EQU, a length or an ORG may name symbols that come later, so each is a `Lazy`, tried
 * when it is met and again when something asks for it.
 */
import { Fault } from "./fault.ts";

/** Thrown when a value cannot be known until more of the source has been read. */
export class Pending {
  constructor(readonly stillWaiting: () => boolean) {}
}

export class Lazy<T> {
  known: Readonly<{ value: T }> | undefined;
  /** Whether it is waiting for the values that it needs. To need it then is a circular definition. */
  active = false;
  blocked: Pending | undefined;
  fault: Fault | undefined;

  /** `recover` gives what stands in after a fault. A value with none must only add up other lazy values. */
  constructor(
    public compute: (() => T) | undefined,
    public recover?: (fault: Fault) => T,
  ) {}
}

export class Resolver {
  private running = false;
  private readonly deferred: Lazy<unknown>[] = [];

  /** A value that is computed now if it can be, and by `finish` at the latest. */
  define<T>(compute: () => T, recover?: (fault: Fault) => T): Lazy<T> {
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
    const stack: Lazy<unknown>[] = [goal];
    this.running = true;
    let pending: Pending | undefined;
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const need = pending ?? step(top);
      if (need instanceof Fault) top.fault = need;
      else if (need instanceof Lazy && need.active) breakCircle(stack, need);
      else if (need instanceof Lazy) stack.push(need);
      else {
        pending = need;
        top.blocked = need;
        top.active = false;
        stack.pop();
      }
    }
    this.running = false;
    return pending;
  }
}

/** Computes a value, or says what stands in its way. */
function step(lazy: Lazy<unknown>): Lazy<unknown> | Pending | Fault | undefined {
  const { fault, compute, recover } = lazy;
  lazy.active = true;
  try {
    lazy.known = { value: fault && recover ? recover(fault) : compute?.() };
    // They hold on to syntax trees, which a large module has no more use for.
    lazy.compute = undefined;
    lazy.recover = undefined;
    return undefined;
  } catch (thrown) {
    if (thrown instanceof Lazy || thrown instanceof Pending) return thrown;
    if (thrown instanceof Fault && recover && !fault) return thrown;
    throw thrown;
  }
}

/** Blames the first value in the circle that the source itself defines, and goes back to it. */
function breakCircle(stack: Lazy<unknown>[], first: Lazy<unknown>): void {
  const culprit = stack.slice(stack.indexOf(first)).find((lazy) => lazy.recover && !lazy.fault);
  if (!culprit) throw new Error("locations depend on one another with no expression among them");
  culprit.fault = new Fault("circular-definition", "this depends on its own value", 0);
  for (const lazy of stack.splice(stack.indexOf(culprit) + 1)) lazy.active = false;
}
