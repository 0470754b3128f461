/** What a term of a specification stands for, in words, and with enough of its type to speak of its parts. */

export type Thing = Readonly<{
  words: string;
  /** Whether the words end in an open clause, and so need brackets if more is to follow. */
  open?: boolean;
  /** For arithmetic: how tightly its last operator binds. */
  level?: number;
  /** For a record or a group that is being gone through: what one is called. */
  noun?: string;
  isRecord?: boolean;
  list?: List;
  /** For one item of a list, such as the first: any item of that list. */
  kind?: Thing;
  /** For a field or a rule of something: its name, and the words for that something. */
  attribute?: readonly [name: string, owner: string];
}>;

/** "The {noun}s {which}": the records of DDIN, the subgroups in the group. */
export type List = Readonly<{
  noun: string;
  which: string;
  /** An item, while the list is being gone through. */
  item: Thing;
  /** For a list with an item for each of another's: that other. */
  source?: List | undefined;
  /** For the part of a list that has been gone through: the item in hand. */
  latest?: Thing;
}>;

export const capitals = (name: string): string => name.toUpperCase();
export const closed = ({ words, open }: Thing): string => (open ? `(${words})` : words);
export const article = (noun: string): string => `${/^[aeiou]/i.test(noun) ? "an" : "a"} ${noun}`;

export function series(items: readonly string[], last = "and"): string {
  return items.length < 2 ? (items[0] ?? "nothing") : `${items.slice(0, -1).join(", ")} ${last} ${items.at(-1)}`;
}

export const one = ({ noun, which }: List): string => `${noun} ${which}`.trim();
export const many = ({ noun, which }: List): string => `${noun}s ${which}`.trim();

/** Whether the words for a list's items end in a clause, such as "where ...". */
export const isQualified = ({ which }: List): boolean => /\b(where|with|before|,)/.test(which);

export const listThing = (list: List): Thing => ({ words: `the ${many(list)}`, open: isQualified(list), list });

export function listIn(thing: Thing): List {
  return thing.list ?? { noun: "item", which: `of ${closed(thing)}`, item: { words: "the item", noun: "item" } };
}

/** An item under another description: "the first record", in place of "the record". */
export function called(item: Thing, words: string, open = false): Thing {
  const list = item.list && item.noun && { ...item.list, which: `in ${words}` };
  return { words, open, kind: item, ...(item.isRecord && { isRecord: true }), ...(list && { list }) };
}

export function fileThing(name: string, isOnlyInput: boolean): Thing {
  const noun = isOnlyInput ? "record" : `${capitals(name)} record`;
  const item = { words: `the ${noun}`, noun, isRecord: true };
  return listThing({ noun, which: isOnlyInput ? `of ${capitals(name)}` : "", item });
}
