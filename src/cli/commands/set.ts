import type { Command } from "commander";
import { addLayoutOptions, collect } from "../layout-options";
import type { SetOptions } from "../set";

const EXAMPLES = `
A VALUE is a number in any base, an enum label, text as it is, hex for bytes, or JSON for a struct or an array.

Examples:
  byteloupe set picture.bmp info.x_pixels_per_metre=3780 --output picture.bmp
  byteloupe set archive.zip 'entries[0].name=notes/first.txt' --output renamed.zip
  byteloupe set save.bin --layout save.loupe 'items[+]={"id":7}' --remove 'items[0]' --output new.bin`;

export function register(program: Command): void {
  addLayoutOptions(program.command("set"))
    .description("change fields, and repair the lengths, offsets and checksums that depend on them")
    .usage("[options] <file> [layout] [PATH=VALUE...]")
    .argument("<file>", "the file, or - for standard input")
    .argument("[assignments...]", "PATH=VALUE; PATH[+]=VALUE appends to an array")
    .option("--remove <path>", "remove an element of an array, after the assignments; may repeat", collect)
    .option("--no-repair", "write the fields alone")
    .option("--force", "make an edit that would change other fields or cause a problem, with a warning")
    .requiredOption("-o, --output <file>", "where to write the result: may be the input, or - for standard output")
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, assignments: string[], options: SetOptions) =>
      (await import("../set")).set(file, assignments, options),
    );
}
