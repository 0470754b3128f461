/** Pairs of stores that together do one thing. */
import { constantValue } from "../../../analysis/algebra/lengths.ts";
import { constantOf, plus } from "../../../analysis/algebra/linear.ts";
import { knownAnywhere } from "../../../analysis/algebra/ranges.ts";
import { simplify } from "../../../analysis/algebra/simplify.ts";
import { isCallOf } from "../../../analysis/algebra/traps.ts";
import { effectsOf } from "../../../analysis/flow/effects.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import { isStored, offsetFrom, type Stored, samePlace } from "../../../analysis/storage.ts";
import type { Expr, Of } from "../../../wsl/ast.ts";
import { assign, external, mergeOrigins, segment } from "../../../wsl/build.ts";
import type { Item } from "./substitute.ts";

type Store = Readonly<{ target: Stored; value: Expr }>;

/** What an assignment and the items after it become, if it and the next are such a pair. */
export function joinedStores(
  first: Of<"assign">,
  [second, ...rest]: readonly Item[],
  lifted: Lifted,
): Item[] | undefined {
  if (second?.kind !== "assign" || !isStored(first.target) || !isStored(second.target)) return undefined;
  if (effectsOf(first.target).loads.length > 1) return undefined;
  const [a, b] = [first as Store, second as Store];
  const joined = spreadByte(a, b) ?? droppedSign(a, b, lifted);
  return (
    joined && [
      assign(joined.target, simplify(joined.value, knownAnywhere(lifted)), mergeOrigins(first, second)),
      ...rest,
    ]
  );
}

/** x[1] := c; x[2..n] := fill(x[1])   ≡   x[1..n] := fill(c) */
function spreadByte(first: Store, second: Store): Store | undefined {
  const [byte] = isCallOf(second.value, "fill") ? second.value.args : [];
  if (!byte || !isStored(byte) || !samePlace(byte, first.target) || offsetFrom(first.target, second.target) !== 1)
    return undefined;
  const length = plus(second.target.length, 1);
  if (effectsOf(length).loads.length > 0) return undefined;
  return {
    target: segment(first.target.base, first.target.start, length),
    value: external("fill", first.value, length),
  };
}

/** Setting all the bits of the sign of a number that has just been packed or unpacked. */
function droppedSign({ target, value }: Store, second: Store, lifted: Lifted): Store | undefined {
  const [byte, mask] = isCallOf(second.value, "set_bits") ? second.value.args : [];
  const length = constantOf(target.length);
  if (
    !byte ||
    !mask ||
    !isStored(byte) ||
    !samePlace(byte, second.target) ||
    !length ||
    offsetFrom(target, byte) !== length - 1
  )
    return undefined;
  const bits = constantValue(mask, lifted);
  if (isCallOf(value, "unpack") && bits === 0xf0) return { target, value: external("unpack_unsigned", ...value.args) };
  if (!isCallOf(value, "packed") || bits !== 0x0f) return undefined;
  return { target, value: external("packed_unsigned", external("dec", value.args[0] as Expr), target.length) };
}
