/** Why a program gets no specification, or no closed one. It names the construct in the way. */
export class Obstacle extends Error {
  line: number;

  constructor(reason: string, line = 0) {
    super(reason);
    this.line = line;
  }
}

export function giveUp(reason: string, line = 0): never {
  throw new Obstacle(reason, line);
}

/** Gives an obstacle a line, if it has none. */
export function located(thrown: unknown, line: number): unknown {
  if (thrown instanceof Obstacle) thrown.line ||= line;
  return thrown;
}
