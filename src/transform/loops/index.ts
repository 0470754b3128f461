/** The transformations of loops. */

import type { Transformation } from "../transformation.ts";
import { doubleToSingleLoop, forceDoubleToSingleLoop, loopDoubling, singleToDoubleLoop } from "./doubling.ts";
import { makeLoop, removeDummyLoop } from "./false-loop.ts";
import { floopToWhile } from "./floop-to-while.ts";
import { decrementStatement, incrementStatement } from "./incrementation.ts";
import { loopInversion } from "./inversion.ts";
import { loopToMove } from "./loop-to-move.ts";
import { forInToReduce, whileToForIn, whileToReduce } from "./over-lists.ts";
import { makeReducible, reduceLoop, reduceMultipleLoops } from "./reduce.ts";
import { dDoToFloop, forToWhile, whileToFloop } from "./to-floop.ts";
import { rollLoop, selectiveUnrolling, unrollLoop } from "./unrolling.ts";
import { whileToAbort } from "./while-to-abort.ts";

export const loopTransformations: readonly Transformation[] = [
  whileToFloop,
  dDoToFloop,
  forToWhile,
  floopToWhile,
  makeLoop,
  removeDummyLoop,
  singleToDoubleLoop,
  doubleToSingleLoop,
  forceDoubleToSingleLoop,
  loopDoubling,
  reduceMultipleLoops,
  reduceLoop,
  makeReducible,
  incrementStatement,
  decrementStatement,
  loopInversion,
  unrollLoop,
  rollLoop,
  selectiveUnrolling,
  whileToAbort,
  whileToForIn,
  forInToReduce,
  whileToReduce,
  loopToMove,
];
