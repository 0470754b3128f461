/** What runtime/unspool.h calls things. */
import { library } from "../../../wsl/library/index.ts";
import { words } from "../names.ts";

/** The library's other functions have their own names. */
const RENAMED: Readonly<Record<string, string>> = {
  int: "int_of",
  uint: "uint_of",
  bytes: "bytes_of",
  unsigned: "unsigned32",
  move: "move_into",
};

export const runtimeName = (name: string): string => (Object.hasOwn(RENAMED, name) ? (RENAMED[name] as string) : name);

export const RESERVED: ReadonlySet<string> = new Set([
  ...Array.from(library.keys(), runtimeName),
  ...words(`ws linkage initialise entries address_constants assumed_lengths
    Wide Byte Text Packed Zoned Binary Dcb Bytes Buffer Linkage Entry AddressConstant AssumedLength Module OpenMode
    DcbOperands BYTES OFFSET UNDEFINED INPUT OUTPUT EXTEND whole element
    at part record_at address_of module_address keep kept field_bytes text_bytes same_bytes move set_text fill_with
    set_int set_packed add_packed subtract_packed turn_on turn_off move_into and_into or_into xor_into move_numerics
    move_zones move_offset pack_into unpack_into translate_into hex joined equal order decimal total product low_product power divided
    modulo absolute minimum maximum huge define_dcb dcb_at open_file close_file open_list close_list get_record
    put_record get_locate put_locate end_of_file record_length entry_of outside call_module call_entry link_module
    load_module delete_module getmain obtain freemain getmain_list freemain_list wto time_of_day time_and_date xread xprnt xdeco xhexo xdeci abend
    program_check stop_run not_supplied branch_out require label_taken take_step`),
]);
