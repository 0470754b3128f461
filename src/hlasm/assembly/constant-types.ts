/** The types of DC and DS. */

export type ConstantType = Readonly<{
  /** How its nominal value is written: one string, a list in quotes, or a list in parentheses. */
  form: "text" | "numbers" | "address";
  /** Its length with no modifier; if there is none, the nominal value decides. */
  length: number | undefined;
  alignment: number;
  longest: number;
  /** The type attribute when there is a length modifier. */
  modifiedType: string;
}>;

const rows: readonly (readonly [string, ConstantType["form"], number | undefined, number, number, string])[] = [
  ["C CE CA CU", "text", undefined, 1, 65535, "C"],
  ["G", "text", undefined, 1, 65534, "@"],
  ["X", "numbers", undefined, 1, 65535, "X"],
  ["B", "numbers", undefined, 1, 256, "B"],
  ["P", "numbers", undefined, 1, 16, "P"],
  ["Z", "numbers", undefined, 1, 16, "Z"],
  ["H", "numbers", 2, 2, 8, "G"],
  ["F", "numbers", 4, 4, 8, "G"],
  ["FD", "numbers", 8, 8, 8, "G"],
  ["E EH EB ED", "numbers", 4, 4, 8, "K"],
  ["D DH DB DD", "numbers", 8, 8, 8, "K"],
  ["L LH LB LD", "numbers", 16, 8, 16, "K"],
  ["LQ", "numbers", 16, 16, 16, "K"],
  ["Y S", "address", 2, 2, 2, "R"],
  ["SY QY", "address", 3, 2, 3, "R"],
  ["A V Q J R", "address", 4, 4, 4, "R"],
  ["AD VD QD JD RD", "address", 8, 8, 8, "R"],
];

const types = new Map<string, ConstantType>(
  rows.flatMap(([names, form, length, alignment, longest, modifiedType]) =>
    names.split(" ").map((name) => [name, { form, length, alignment, longest, modifiedType }] as const),
  ),
);

export function constantType(name: string): ConstantType | undefined {
  return types.get(name);
}
