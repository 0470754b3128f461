/** What the user has pointed at, as assembler lines. Every view marks whatever stands for those lines. */
import type { Opened } from "../model/opened.ts";

export type Focus = Readonly<{
  lines: ReadonlySet<number>;
  /** The pane in which they were chosen, which should not scroll. */
  by?: object;
}>;

export type ViewProps = Readonly<{
  module: Opened;
  focus: Focus;
  point: (lines: Iterable<number>, by?: object) => void;
}>;
