/** The names in a specification: those of the fields of its records, and those of its functions and lists. */
import { NameSupply } from "../../analysis/names.ts";
import { VOCABULARY } from "../../wsl/evaluator/vocabulary.ts";
import { isReserved } from "../../wsl/syntax/words.ts";
import { CONSOLE } from "../execute/path.ts";
import type { DataFile, World } from "../execute/world.ts";
import { giveUp } from "../obstacle.ts";
import type { FileFormat, RecordField, Records } from "../specification.ts";
import { isRecord, recordIn } from "../terms/lists.ts";
import { arg, type Term } from "../terms/term.ts";
import { slice, sourceOf } from "../terms/text.ts";

export const PARAMETER_NAMES = {
  records: ["x", "y", "z"],
  entry: "entry",
  group: "g",
  prefix: "so_far",
  number: "n",
} as const;

/** A stretch of a file's records, in bytes. */
export type Place = Readonly<{ file: DataFile; offset: number; length: number; type: RecordField["type"] }>;

export class Names {
  readonly #world: World;
  readonly #renames: ReadonlyMap<string, string>;
  #supply = new NameSupply();
  readonly #fieldSupply = new NameSupply(["position", "file"]);
  readonly #fields = new Map<string, RecordField & Readonly<{ file: DataFile }>>();
  readonly #files = new Map<string, string>();

  constructor(world: World, renames: ReadonlyMap<string, string>) {
    this.#world = world;
    this.#renames = renames;
    this.beginProgram();
    for (const { name } of [...world.inputs, ...world.outputs]) this.#files.set(name, this.fresh(name));
  }

  /** Frees every name but those of the files and their fields. */
  beginProgram(): void {
    const reserved = ["a", CONSOLE, "return_code", ...VOCABULARY.keys(), ...Object.values(PARAMETER_NAMES).flat()];
    this.#supply = new NameSupply([...reserved, ...this.#files.values()]);
  }

  /** Two things never share a name, whatever the user asks for. */
  #claim(supply: NameSupply, stem: string): string {
    const legal = (name: string): string => {
      const plain = name
        .trim()
        .replace(/\W+/g, "_")
        .replace(/^(?![a-z])/i, "n");
      return isReserved(plain) ? `${plain}_` : plain;
    };
    const name = supply.fresh(legal(stem));
    const wanted = this.#renames.get(name);
    if (wanted === undefined) return name;
    return supply.fresh(legal(wanted));
  }

  fresh(stem: string): string {
    return this.#claim(this.#supply, stem);
  }

  /** Of a file, the console or the return code. */
  variable(name: string): string {
    return this.#files.get(name) ?? name;
  }

  /** Where a term lies in a file's records, if it is a field of one. */
  placeOf(term: Term): Place | undefined {
    const bytes = term.op === "read" ? arg(term) : term;
    const { base, from } = sourceOf(bytes);
    if (!isRecord(base) || from % 2 === 1 || bytes.width % 2 === 1) return undefined;
    let offset = from / 2;
    for (const name of recordIn(base).name.split(" ")) {
      const file = [...this.#world.inputs].find((input) => input.name === name) ?? giveUp(`it never opens ${name}`);
      const type = term.op === "read" ? (term.name as Place["type"]) : "text";
      if (offset + bytes.width / 2 <= file.length)
        return offset < 0 ? undefined : { file, offset, length: bytes.width / 2, type };
      offset -= file.length;
    }
    return undefined;
  }

  /** The source's name for a stretch, if it has one. */
  sourceName({ file, offset, length }: Place): string | undefined {
    return this.#world.fieldNames.get(slice(file.record, 2 * offset, 2 * length));
  }

  /** The shortest field with a name that holds a stretch, other than the whole record. */
  around(place: Place): Place | undefined {
    return [...this.#world.fieldNames.keys()]
      .flatMap((term) => this.placeOf(term) ?? [])
      .filter(
        ({ file, offset, length }) =>
          file === place.file &&
          length < file.length &&
          offset <= place.offset &&
          offset + length >= place.offset + place.length,
      )
      .sort((p, q) => p.length - q.length)[0];
  }

  /** Declares the field on first use. */
  field(place: Place): string {
    const { file, offset, length, type } = place;
    const key = `${file.name} ${offset} ${length} ${type}`;
    const known = this.#fields.get(key);
    if (known) return known.name;
    const holder = this.around(place) ?? { ...place, offset: 0, length: file.length };
    const [first, last] = [offset - holder.offset + 1, offset - holder.offset + length];
    const stem =
      this.sourceName(place) ?? `${this.sourceName(holder) ?? "columns"}_${first}${last > first ? `_to_${last}` : ""}`;
    const isTwin = [...this.#fields.values()].some(
      (other) => other.file === file && other.offset === offset && other.length === length,
    );
    const name = this.#claim(this.#fieldSupply, isTwin ? `${stem}_${type === "text" ? "text" : "value"}` : stem);
    this.#fields.set(key, { ...place, name });
    return name;
  }

  get records(): Omit<Records, "everyCall"> {
    const formatOf = (file: DataFile): FileFormat => {
      const { name, ddname, length, parameter } = file;
      const used = Math.max(1, ...fieldsOf(file).map((field) => field.offset + field.length));
      return parameter === undefined
        ? { name: this.variable(name), ddname, length }
        : { name: this.variable(name), ddname, length: used, parameter };
    };
    const fieldsOf = (input: DataFile): RecordField[] =>
      [...this.#fields.values()]
        .filter(({ file }) => file === input)
        .map(({ name, offset, length, type }) => ({ name, offset, length, type }))
        .sort((p, q) => p.offset - q.offset || q.length - p.length);
    const { inputs, outputs } = this.#world;
    return {
      version: 1,
      inputs: [...inputs].map((file) => ({ ...formatOf(file), fields: fieldsOf(file) })),
      outputs: [...outputs].map(formatOf),
    };
  }
}
