/** DCB, which builds a data control block for a sequential data set, and DCBD, which maps one. */
import { DSORG_PS, MACRF, NO_ADDRESS, OFLGS, recordFormatBits } from "../../machine/system/dcb.ts";
import type { MacroCall } from "../macro/built-in.ts";
import { type Code, entries, hex, keyword, labelled, op, option, takesOnly } from "./generate.ts";

const MODELLED = ["DDNAME", "DSORG", "MACRF", "RECFM", "LRECL", "BLKSIZE", "EODAD", "SYNAD"];

/** These tune buffers and devices, and change no record. RECORD is z390's default area; GET and PUT look it up. */
const WITHOUT_EFFECT = ["BUFNO", "BUFL", "BFALN", "BFTEK", "NCP", "DEVD", "EROPT", "RECORD"];

const ACCESS = new Map([
  ["GM", MACRF.queued | MACRF.move],
  ["GL", MACRF.queued | MACRF.locate],
  ["PM", MACRF.queued | MACRF.move],
  ["PL", MACRF.queued | MACRF.locate],
  // PC/370 and z390 programs use GET and PUT with these.
  ["R", MACRF.basic],
  ["W", MACRF.basic],
]);

function accessBytes(macrf: string): string | undefined {
  const bytes = [0, 0];
  for (const entry of entries(macrf)) {
    const bits = ACCESS.get(entry);
    if (bits === undefined) return undefined;
    bytes[/^[GR]/.test(entry) ? 0 : 1] = bits;
  }
  return macrf === "" ? undefined : `AL1(${bytes.map(hex).join(",")})`;
}

export function dcb(call: MacroCall): Code | undefined {
  if (!takesOnly(call, 0, [...MODELLED, ...WITHOUT_EFFECT])) return undefined;
  if (!/^(PSU?|\(PS\)|)$/.test(option(call, "DSORG")) || option(call, "LRECL") === "X") return undefined;
  const access = accessBytes(option(call, "MACRF"));
  const recfm = option(call, "RECFM") === "" ? 0 : recordFormatBits(option(call, "RECFM"));
  if (access === undefined || recfm === undefined) return undefined;

  const given = (name: string, otherwise: number): string => keyword(call, name) || `${otherwise}`;
  const constants = [
    "XL20'00'",
    `AL1(${given("BUFNO", 0)}),AL3(${NO_ADDRESS}),AL2(${given("BUFL", 0)})`,
    `AL1(${hex(DSORG_PS)},0),A(${NO_ADDRESS})`,
    `AL1(0),AL3(${given("EODAD", NO_ADDRESS)})`,
    `AL1(${hex(recfm)}),AL3(0)`,
    `CL8'${option(call, "DDNAME") || "0"}'`,
    `AL1(${hex(OFLGS.closed)},0),${access}`,
    `A(${NO_ADDRESS}),A(${given("SYNAD", NO_ADDRESS)})`,
    `AL2(0,${given("BLKSIZE", 0)}),XL18'00'`,
    `AL2(${given("LRECL", 0)}),XL12'00'`,
  ];
  return labelled(call, [op("DS", "0F"), ...constants.map((constant) => op("DC", constant))]);
}

/** Name, offset and type. Several names share bytes, as some have one use before OPEN and another after. */
const FIELDS = `
  DCBDCBE 0 A, DCBFDAD 5 CL8, DCBDVTBL 12 A, DCBKEYLE 16 FL1, DCBDEVT 17 X, DCBTRBAL 18 H,
  DCBBUFCB 20 A, DCBBUFNO 20 FL1, DCBBUFCA 21 AL3, DCBBUFL 24 H, DCBDSORG 26 BL2, DCBDSRG1 26 B, DCBDSRG2 27 B,
  DCBIOBAD 28 A, DCBEODAD 32 A, DCBBFTEK 32 B, DCBEODA 33 AL3, DCBEXLST 36 A, DCBRECFM 36 B, DCBEXLSA 37 AL3,
  DCBDDNAM 40 CL8, DCBTIOT 40 H, DCBMACRF 42 BL2, DCBDEBAD 44 A, DCBIFLGS 44 B, DCBDEBA 45 AL3,
  DCBOFLGS 48 B, DCBOFLG 48 B, DCBIFLG 49 B, DCBMACR 50 BL2, DCBMACR1 50 B, DCBMACR2 51 B, DCBOPTCD 52 B,
  DCBSYNAD 56 A, DCBSYNA 57 AL3, DCBCIND1 60 B, DCBCIND2 61 B, DCBBLKSI 62 H, DCBIOBA 68 A,
  DCBEOBAD 72 A, DCBNCP 72 FL1, DCBRECAD 76 A, DCBLRECL 82 H, DCBEROPT 84 B, DCBPRECL 90 H, DCBEOB 92 A,
  DCBRELAD 0 CL4, DCBKEYCN 4 FL1, DCBBLKCT 12 F, DCBDVTBA 13 AL3, DCBTRTCH 16 C, DCBPRTSP 16 C, DCBDEN 18 C,
  DCBFUNC 19 B, DCBIOBAA 29 AL3, DCBBFALN 32 B, DCBMACF1 42 B, DCBMACF2 43 B, DCBOFLG1 48 B,
  DCBGET 48 A, DCBPUT 48 A, DCBREAD 48 A, DCBWRITE 48 A, DCBGETA 49 AL3, DCBPUTA 49 AL3, DCBREADA 49 AL3,
  DCBWRITA 49 AL3, DCBCHECK 52 A, DCBGERR 52 A, DCBPERR 52 A, DCBCHCKA 53 AL3, DCBIOBL 56 FL1, DCBFLAG1 60 B,
  DCBWCPO 64 AL1, DCBWCPL 65 FL1, DCBOFFSR 66 AL1, DCBOFFSW 67 AL1, DCBEOBR 72 A, DCBEOBW 76 A, DCBRECA 77 AL3,
  DCBDIRCT 80 H, DCBQSWS 80 B, DCBBUFOF 81 FL1, DCBCNTRL 84 A, DCBNOTE 84 A, DCBPOINT 84 A`;

const BITS = `
  DCBDSGIS 80, DCBDSGPS 40, DCBDSGDA 20, DCBDSGPO 02, DCBDSGU 01, DCBOFLWR 80, DCBOFOPN 10, DCBOFUEX 02,
  DCBRECLA E0, DCBRECL C0, DCBRECU C0, DCBRECF 80, DCBRECV 40, DCBRECTO 20, DCBRECBR 10, DCBRECSB 08,
  DCBRECCC 06, DCBRECCA 04, DCBRECCM 02, DCBRECC 00, DCBRECD 20, DCBRECKL 01,
  DCBBIT0 80, DCBBIT1 40, DCBBIT2 20, DCBBIT3 10, DCBBIT4 08, DCBBIT5 04, DCBBIT6 02, DCBBIT7 01,
  DCBOFIOD 80, DCBOFLRB 40, DCBOFEOV 20, DCBOFPPC 08, DCBOFTM 04, DCBOFIOF 01, DCBIFEC C0, DCBIFPCT 30, DCBIFIOE 0C,
  DCBMRECP 80, DCBMRGET 40, DCBMRRD 20, DCBMRMVG 10, DCBMRLCG 08, DCBMRPUT 40, DCBMRWRT 20, DCBMRMVP 10, DCBMRLCP 08,
  DCBBFT 70, DCBBFTA 60, DCBBFTS 40, DCBBFTR 20, DCBBFTE 10, DCBDVMT 81, DCBDVTRM 4F,
  DCBOPTW 80, DCBOPTU 40, DCBOPTC 20, DCBOPTH 10, DCBOPTQ 08, DCBOPTZ 04, DCBOPTT 02, DCBOPTJ 01,
  DCBERACC 80, DCBERSKP 40, DCBERABE 20`;

const rows = (table: string): string[][] => table.split(",").map((row) => row.trim().split(" "));

export function dcbd(call: MacroCall): Code | undefined {
  if (!takesOnly(call, 0, ["DSORG", "DEVD"])) return undefined;
  if (!entries(option(call, "DSORG")).every((dsorg) => ["PS", "QS", "BS", "PO"].includes(dsorg))) return undefined;
  return [
    ["IHADCB", "DSECT", ""],
    ...rows(FIELDS).flatMap(
      ([name = "", offset, type = ""]): Code => [op("ORG", `IHADCB+${offset}`), [name, "DS", type]],
    ),
    ...rows(BITS).flatMap(([name = "", mask]): Code => [[name, "EQU", `X'${mask}'`]]),
  ];
}
