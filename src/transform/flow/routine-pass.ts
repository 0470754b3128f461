/** Makes a transformation of a function that changes the flow graphs of a lifted program. */
import { allRoutines, type Routines, readRoutines, tidyGraph, writeRoutines } from "../../analysis/flow/routines.ts";
import { Lifted } from "../../analysis/lifted.ts";
import type { Block } from "../../wsl/ast.ts";
import { type Outcome, type Remarks, refuse, rewrite, type Transformation } from "../transformation.ts";

/** The graphs from which a program was written, so that the next step need not build them again. */
const graphs = new WeakMap<Block, Routines>();

export const NEEDS_LAYOUT = "this is for programs lifted from assembler, and needs the module's layout";

export function written(routines: Routines, lifted: Lifted): Block {
  for (const routine of allRoutines(routines)) tidyGraph(routine);
  const program = writeRoutines(routines, lifted);
  graphs.set(program, routines);
  return program;
}

/** Gives the graphs to `use`, which owns them from then on. */
export function withRoutines(
  use: (routines: Routines, lifted: Lifted, program: Block) => Outcome<Block>,
): Transformation["apply"] {
  return (program, { layout }) => {
    if (!layout) return refuse(NEEDS_LAYOUT);
    const lifted = Lifted.of(layout);
    const routines = graphs.get(program) ?? readRoutines(program, lifted);
    graphs.delete(program);
    return routines
      ? use(routines, lifted, program)
      : refuse("the program is not in the form that Fix_Dispatch leaves it in");
  };
}

/** `change` gives false if it changed nothing. */
export function routinePass(
  nothingToDo: string,
  change: (routines: Routines, lifted: Lifted) => boolean | Remarks,
): Transformation["apply"] {
  return withRoutines((routines, lifted, program) => {
    const changed = change(routines, lifted);
    if (changed) return rewrite(written(routines, lifted), changed === true ? {} : changed);
    graphs.set(program, routines);
    return refuse(nothingToDo);
  });
}
