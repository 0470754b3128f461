/** A progress bar on the last line of a terminal. */

const WIDTH = 30;
const ERASE = "\r\x1b[K";
const REDRAW_MILLISECONDS = 100;

export class ProgressBar {
  private readonly start = performance.now();
  private drawnAt = 0;

  constructor(private readonly terminal: NodeJS.WriteStream) {}

  show(done: number, total: number): void {
    const now = performance.now();
    if (now - this.drawnAt < REDRAW_MILLISECONDS) return;
    this.drawnAt = now;
    const bar = "#".repeat(Math.floor((WIDTH * done) / total)).padEnd(WIDTH, "-");
    const line = `[${bar}] ${done}/${total} files, ${Math.round((now - this.start) / 1000)} s`;
    this.terminal.write(ERASE + line.slice(0, (this.terminal.columns || 80) - 1));
  }

  /** Makes room for a line of text. The next `show` draws the bar again. */
  erase(): void {
    if (this.drawnAt > 0) this.terminal.write(ERASE);
    this.drawnAt = 0;
  }
}
