import { InvalidArgumentError, type Command } from "commander";
import type { DecodeOptions } from "../decode";
import { addLayoutOptions, choice, collect, LAYOUT_ARGUMENT, withLayout } from "../layout-options";

const EXAMPLES = `
Without a layout, a preset is detected. A path with [*] or a slice gives many fields, and
JSON is then one value a line.

Examples:
  byteloupe decode picture.bmp
  byteloupe decode save.bin --layout save.loupe --path items --format csv
  byteloupe decode sound.wav --dtype '<i2' --path 'records[100]' --format json
  byteloupe decode archive.zip --path 'entries[*].name' --format json
  byteloupe decode save.bin save.loupe --path 'items[-2:]'
  byteloupe decode save.bin save.loupe --path 'items[*].name' --where 'id > 1' --format csv`;

/** A second filter would silently replace the first. */
function once(value: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError("Give one, and join conditions with &&.");
  return value;
}

export function register(program: Command): void {
  addLayoutOptions(program.command("decode"))
    .description("print a file's fields")
    .argument("<file>", "the file, or - for standard input")
    .argument(...LAYOUT_ARGUMENT)
    .option(
      "--path <path>",
      "print only this field, such as header.width, items[*].name or items[1:5]; may repeat",
      collect,
    )
    .option("--where <expression>", "keep the elements for which this holds, such as 'id > 10'", once)
    .addOption(choice("--format <format>", "how to print", ["tree", "json", "csv"]).default("tree"))
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, layout: string | undefined, options: DecodeOptions) =>
      (await import("../decode")).decode(file, withLayout(layout, options)),
    );
}
