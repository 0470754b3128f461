/** Readers for the values of options. */
import { InvalidArgumentError } from "commander";
import type { Shard } from "../host/estate/shards.ts";

export const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function numberFrom(least: number, most: number): (text: string) => number {
  const whole = Number.isInteger(least);
  return (text) => {
    const value = Number(text);
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? "whole " : ""}number from ${least} to ${most}.`);
  };
}

export function shard(text: string): Shard {
  const [number = 0, of = 0] = /^\d{1,5}\/\d{1,5}$/.test(text) ? text.split("/").map(Number) : [];
  if (number < 1 || number > of) throw new InvalidArgumentError("It must be K/N, with K from 1 to N.");
  return { number, of };
}

export function renaming(
  text: string,
  earlier: readonly (readonly [string, string])[] = [],
): (readonly [string, string])[] {
  const [, old, name] = /^(\w+)\??=([A-Za-z]\w*)\??$/.exec(text) ?? [];
  if (!old || !name) throw new InvalidArgumentError("It must be two names, such as wnet=net_change.");
  return [...earlier, [old, name]];
}
