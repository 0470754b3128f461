/**
 * The storage of a lifted module. It lives beside the WSL, in NAME.layout.json, so that the WSL stays in FermaT's
 * syntax. All levels of a module share one layout.
 *
 * Storage is the byte array `a`, indexed by address, modulo the addressing mode. Fields are names for parts of it:
 *
 *     a[p, n]          the n bytes at address p
 *     rec, rec.key     a field of the module
 *     a[p].slot.key    a field of the record `slot`, laid over address p
 *     tab[i]           element i of a field with a `count`, from 1
 *     x[i, n], x[i..j] bytes of any field, whatever its type, from 1; they may run past its end
 *
 * A field of type `binary` reads as a signed integer, and is only ever assigned values that fit. A `file` reads as
 * its own address. Every other field is a string of bytes, and is assigned strings of its own length.
 */
export type Layout = Readonly<{
  version: 1;
  /** The module's name in WSL. `ADDRESS_OF` it is the address at which the image is loaded. */
  module: string;
  amode: 24 | 31;
  codePage: string;
  /** The object bytes, in hexadecimal, as if loaded at address 0. */
  image: string;
  relocations: readonly Relocation[];
  /** The names by which other modules call this one, in capitals. The first is the main entry; a later one with no name was inferred. */
  entries: readonly Entry[];
  /** Code that the source measures from other code, as in `Y(CASE-BASE)`. A computed branch may go there. */
  distances?: readonly Distance[];
  /** Fields of the image, by ascending offset. No two overlap; fields within a field may. */
  fields: readonly Field[];
  /** Records that pointers are laid over (DSECTs), each at offset 0. */
  records: readonly Field[];
  /** Named integers, such as bit masks. They are never assigned. */
  constants: Readonly<Record<string, number>>;
  /** Integer variables with no address that keep their value between calls, with their first values. */
  statics: Readonly<Record<string, number>>;
  files: readonly FileBinding[];
}>;

export type FieldType = "text" | "packed" | "zoned" | "bits" | "binary" | "record" | "file";

export type Field = Readonly<{
  name: string;
  /** From the start of the enclosing field, or of the image. */
  offset: number;
  /** Of one element, if there is a `count`. A `binary` field has 2, 4 or 8 bytes. */
  length: number;
  type: FieldType;
  count?: number;
  /** Decimal places written in the source's constant: 2 for P'38.50'. */
  scale?: number;
  /** Whether the source gives it a first value (DC). */
  initialised: boolean;
  fields?: readonly Field[];
  line: number;
  remark?: string;
  /** The lines whose operands name it. Where fields overlap, this tells which one a statement meant. */
  usedAt: readonly number[];
}>;

/** An address constant. The loader adds `sign` times the module's address, or that of the `external` name. */
export type Relocation = Readonly<{ offset: number; length: number; sign: 1 | -1; external?: string; weak?: boolean }>;

/** One that names `data` cannot be called. */
export type Entry = Readonly<{ name: string; offset: number; data?: boolean }>;

/** Two offsets in the image. */
export type Distance = Readonly<{ from: number; to: number }>;

/** A data control block in the image, with what is known of its data set before the run. */
export type FileBinding = Readonly<{
  offset: number;
  ddname: string;
  /** From the DCB; or else, with `lengthAssumed`, the length of the area named in GET or PUT. */
  recordLength?: number;
  lengthAssumed?: boolean;
  /** Whether records vary in length, and begin with a descriptor word. */
  variable: boolean;
}>;

/** What a place reads as. A whole array has no type of its own. */
export const typeOfPlace = ({ field }: Readonly<{ field?: Field | undefined }>): FieldType | undefined =>
  field?.count === undefined ? field?.type : undefined;
