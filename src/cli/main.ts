import { Command } from "commander";

const program = new Command("unspool").description("Tells what a mainframe assembler module does.");

await program.parseAsync();
