/** Gathers small writes into large ones. */
import { BUFFER_SIZE, type ByteSink } from "./data-set.ts";

/** A writer asks for room, fills `bytes` from there, and sets `used` to where it stopped. */
export class OutputBuffer {
  readonly bytes = new Uint8Array(BUFFER_SIZE);
  used = 0;
  private readonly sink: ByteSink;

  constructor(sink: ByteSink) {
    this.sink = sink;
  }

  roomFor(size: number): number {
    if (this.used + size > this.bytes.length) this.flush();
    return this.used;
  }

  close(): void {
    this.flush();
    this.sink.close();
  }

  private flush(): void {
    const full = this.bytes.subarray(0, this.used);
    this.used = 0;
    this.sink.write(full);
  }
}
