/** The command line: its commands, options and help. A command's code is loaded only when it is run. */
import { Command, CommanderError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { InputError } from "../wsl/note.ts";
import { numberFrom, renaming, repeated, shard } from "./arguments.ts";
import { EXIT, warn } from "./output.ts";

const program = new Command("unspool")
  .description("Tells what a mainframe assembler module does: as structured WSL, as C and as a specification.")
  .version(manifest.version)
  .showHelpAfterError("(add --help for the options, with examples)")
  .exitOverride();

function command(name: string, description: string, examples: readonly string[]): Command {
  const lines = examples.map((example) => `  unspool ${name} ${example}`);
  return program
    .command(name)
    .description(description)
    .addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
}

/** A command that reads assembler. */
function assembling(name: string, description: string, examples: readonly string[]): Command {
  return command(name, description, examples)
    .option("--maclib <dir>", "a folder of macros and COPY members; repeat it to search several in order", repeated)
    .option("--prefer-library", "let a library's macro win over the built-in macro of the same name")
    .option("--codepage <name>", "037 (the default), 273, 500, 1047 or 1140")
    .option("--sysparm <text>", "the value of &SYSPARM");
}

/** Loads a command's module when it is run. Its `main` gives the exit status. */
function lazily<Input, Options>(
  load: () => Promise<{ main(input: Input, options: Options): number | Promise<number> }>,
) {
  return async (input: Input, options: Options): Promise<void> => {
    process.exitCode = await (await load()).main(input, options);
  };
}

assembling("lift", "lift assembler to raw WSL, structured WSL, C and a specification", [
  "PAYROLL.asm -o out",
  "src/ --maclib macros/ -o out --to structured",
  "--project estate.json -o part3 --shard 3/8",
])
  .argument("[source...]", "source files, listings or folders")
  .requiredOption("-o, --output <dir>", "the folder for the results")
  .addOption(new Option("--to <level>", "how far to go").choices(["raw", "structured", "spec"]).default("spec"))
  .option("--rename <old=new>", "give a function, list or field of the specification another name", renaming)
  .option("--project <file>", "a JSON file of groups of sources, each with its own macro libraries")
  .option("-j, --jobs <count>", "how many files to lift at once (default: one for each processor)", numberFrom(1, 1024))
  .option("--time-limit <seconds>", "processor time for each stage of each module", numberFrom(0.001, 1_000_000), 60)
  .option("--memory-limit <MB>", "for each job", numberFrom(32, 1_000_000), 768)
  .option("--shard <K/N>", "lift only the Kth of N shares; `merge` joins them", shard)
  .option("--force", "replace output that has been edited")
  .option("--json", "print the summary as JSON, and nothing else")
  .option("--open", "open the result in a browser")
  .action(lazily(() => import("./commands/lift.ts")));

command("merge", "join the results of `lift --shard`", ["part1 part2 part3 -o out", "out -o out"])
  .argument("<folder...>", "the shards' output folders")
  .requiredOption("-o, --output <dir>", "the folder for the results")
  .option("--force", "replace output that has been edited")
  .option("--json", "print the summary as JSON, and nothing else")
  .action(lazily(() => import("./commands/merge.ts")));

assembling("run", "run assembler on the emulator, or any level of WSL", [
  "PAYROLL.asm --dd SYSIN=hours.txt --dd SYSPRINT=report.txt",
  "out/MAIN.wsl out/SUB.wsl --parm DAILY --dd SYSIN=master.dat,binary,recfm=VB,lrecl=204",
])
  .argument("<program...>", "the entry program, then any that it calls")
  .option(
    "--dd <name=path>",
    "a data set: a .bin file of EBCDIC records, or text. After the path: ,text ,binary ,recfm= ,lrecl= ,codepage= ,encoding=",
    repeated,
  )
  .option("--parm <text>", "the PARM of the job step")
  .option("--clock <time>", "fix what TIME gives, as 2024-02-29T13:05:00")
  .option("--max-steps <count>", "stop a program that takes more steps than this")
  .action(lazily(() => import("./commands/run.ts")));

assembling("verify", "compare every level with the original, on inputs that it generates and on yours", [
  "PAYROLL.asm",
  "MAIN.asm SUB.asm --against out/ --dd SYSIN=hours.txt",
])
  .argument("<source...>", "source files, listings or folders; the first module is the entry")
  .option("--against <dir>", "check the WSL and C in a folder that `lift` wrote, as they now are")
  .option("--dd <name=path>", "a data set of your own, as for `run`; none is ever written", repeated)
  .option("--parm <text>", "the PARM that goes with your data sets")
  .addOption(new Option("--level <level...>", "check only these").choices(["raw", "structured", "c", "spec"]))
  .addOption(new Option("--as <kind>", "how to enter it (default: by its use of R1)").choices(["step", "subprogram"]))
  .option("--seed <number>", "another seed gives other inputs (default: 1)", numberFrom(0, 2 ** 31 - 1))
  .option("--runs <count>", "how long to search for inputs; 0 uses only yours (default: 4000)", numberFrom(0, 1e8))
  .option("--max-steps <count>", "the instructions that one run may take (default: 200000)", numberFrom(1, 1e12))
  .option("--save <dir>", "where to keep an input that shows something (default: a temporary folder)")
  .action(lazily(() => import("./commands/verify.ts")));

assembling("assemble", "print a listing with object code", ["PAYROLL.asm --maclib macros/"])
  .argument("<source>", "a source file")
  .action(lazily(() => import("./commands/assemble.ts")));

/** A command that is given a place in a WSL program. */
function selecting(name: string, description: string, examples: readonly string[]): Command {
  return command(name, description, examples)
    .option("--at <position>", "child numbers from the root, such as 2,1,3; with --line, from that statement")
    .option("--line <number>", "select the first statement that starts on this line", numberFrom(1, 1e9))
    .option("--data <text>", "what the transformation is to be given")
    .option("--layout <file>", "a lifted program's layout, if it is not beside it");
}

selecting("transform", "apply one transformation to a WSL program, and print the result", [
  "sum.wsl Floop_To_While --line 2",
  "sum.wsl Unroll_Loop --at 2",
  "out/PAYROLL.wsl Syntactic_Slice --data return_code --layout out/PAYROLL.layout.json",
])
  .argument("<file>", "a WSL file")
  .argument("<name>", "a transformation, as `catalogue` lists them")
  .option("--assume", "take on trust what the prover cannot decide")
  .action((file, name, options) => lazily(() => import("./commands/transform.ts"))([file, name], options));

selecting("catalogue", "list the transformations, describe one, or tell which apply at a place", [
  "Loop_Inversion",
  "sum.wsl --line 2 --all",
  "sum.wsl --positions",
])
  .argument("[subject]", "a transformation's name, or a WSL file")
  .option("--all", "also say why each of the others does not apply")
  .option("--positions", "print the program with the position of each line")
  .option("--json", "print JSON")
  .action(lazily(() => import("./commands/catalogue.ts")));

command("replay", "apply a derivation again, checking every step, and print the program that it gives", [
  "out/PAYROLL.derivation.json",
  "by-hand.json --from out/ --steps 12",
])
  .argument("<derivation>", "a derivation file")
  .option("--from <dir>", "the folder of the files that it names, if they are not beside it")
  .option("--steps <count>", "stop after this many steps")
  .option("--record <file>", "write it again, with each step's relation and evidence as they were found")
  .action(lazily(() => import("./commands/replay.ts")));

assembling("slice", "show the lines of a module that decide the values of a field", [
  "PAYROLL.asm NETPAY",
  "PAYROLL.asm return_code --wsl",
])
  .argument("<source>", "a source file or a listing")
  .argument("<field>", "a field of the module, or a variable of its structured WSL")
  .option("--wsl", "print the slice as structured WSL")
  .option("--json", "print the line numbers as JSON")
  .action((source, field, options) => lazily(() => import("./commands/slice.ts"))([source, field], options));

command("metrics", "measure a WSL program", ["out/PAYROLL.wsl --no-comments --json"])
  .argument("<file>", "a WSL file")
  .option("--no-comments", "leave comments out of the counts")
  .option("--json", "print JSON")
  .action(lazily(() => import("./commands/metrics.ts")));

command("c", "translate WSL to C, with its runtime and a Makefile", ["primes.wsl -o out", "edited/PAYROLL.wsl -o out"])
  .argument("<file...>", "plain WSL; or lifted WSL, with its layout file beside it")
  .requiredOption("-o, --output <dir>", "the folder for the results")
  .option("--force", "replace output that has been edited")
  .action(lazily(() => import("./commands/c.ts")));

command("fmt", "print a WSL program in the standard layout", ["edited.wsl > tidy.wsl"])
  .argument("<file>", "a WSL file")
  .action(lazily(() => import("./commands/fmt.ts")));

function statusAfter(error: unknown): number {
  // Any lower status from `run` could be the program's own return code.
  const badInput = program.args[0] === "run" ? EXIT.toolFailure : EXIT.badInput;
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : badInput;
  if (error instanceof InputError) {
    warn(`unspool: ${error.message}`);
    return badInput;
  }
  if (process.env.UNSPOOL_DEBUG) console.error(error);
  else warn(`unspool: internal error: ${error instanceof Error ? error.message : error} (UNSPOOL_DEBUG=1 shows where)`);
  return EXIT.toolFailure;
}

// A reader such as `head` may stop listening; the work still finishes.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE")
    process.exitCode = statusAfter(new InputError(`cannot write the output: ${error.message}`));
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = statusAfter(error);
}
