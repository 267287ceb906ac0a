import type { Command } from "commander";
import { addLayoutOptions } from "../layout-options";
import type { NewOptions } from "../new";

const EXAMPLES = `
Constants, counts, offsets and checksums are filled in. What the JSON leaves out is zero or empty.

Examples:
  byteloupe new --layout save.loupe --from values.json --output save.bin
  echo '[{"a": 42}]' | byteloupe new --dtype "[('a', '>i4')]" --from - --output one.bin`;

export function register(program: Command): void {
  addLayoutOptions(program.command("new"))
    .description("make a file from a layout and JSON values")
    .option("--from <file>", "JSON as decode prints it, or - for standard input")
    .requiredOption("--output <file>", "where to write the file")
    .addHelpText("after", EXAMPLES)
    .action(async (options: NewOptions) => (await import("../new")).newFile(options));
}
