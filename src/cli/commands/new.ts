import type { Command } from "commander";
import { addLayoutOptions, LAYOUT_ARGUMENT, withLayout } from "../layout-options";
import type { NewOptions } from "../new";

const EXAMPLES = `
Constants, counts, offsets and checksums are filled in. What the JSON leaves out is zero or empty.

Examples:
  byteloupe decode save.bin --layout save.loupe --format json > values.json
  byteloupe new --layout save.loupe --from values.json --output copy.bin
  echo '[{"a": 42}]' | byteloupe new --dtype "[('a', '>i4')]" --from - --output one.bin`;

export function register(program: Command): void {
  addLayoutOptions(program.command("new"))
    .description("make a file from a layout and JSON values")
    .argument(...LAYOUT_ARGUMENT)
    .option("--from <file>", "JSON as decode prints it, or - for standard input")
    .requiredOption("-o, --output <file>", "where to write the file, or - for standard output")
    .addHelpText("after", EXAMPLES)
    .action(async (layout: string | undefined, options: NewOptions) =>
      (await import("../new")).newFile(withLayout(layout, options)),
    );
}
