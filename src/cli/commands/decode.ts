import type { Command } from "commander";
import type { DecodeOptions } from "../decode";
import { addLayoutOptions, choice, collect, LAYOUT_ARGUMENT, withLayout } from "../layout-options";

const EXAMPLES = `
Without a layout, a preset is detected.

Examples:
  byteloupe decode picture.bmp
  byteloupe decode save.bin --layout save.loupe --path items --format csv
  byteloupe decode sound.wav --dtype '<i2' --path 'records[100]' --format json`;

export function register(program: Command): void {
  addLayoutOptions(program.command("decode"))
    .description("print a file's fields")
    .argument("<file>", "the file, or - for standard input")
    .argument(...LAYOUT_ARGUMENT)
    .option("--path <path>", "print only this field, such as header.width; may repeat", collect)
    .addOption(choice("--format <format>", "how to print", ["tree", "json", "csv"]).default("tree"))
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, layout: string | undefined, options: DecodeOptions) =>
      (await import("../decode")).decode(file, withLayout(layout, options)),
    );
}
