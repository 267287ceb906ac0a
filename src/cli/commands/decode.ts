import type { Command } from "commander";
import type { DecodeOptions } from "../decode";
import { addLayoutOptions, choice, collect } from "../layout-options";

const EXAMPLES = `
Without a layout, a preset is detected.

Examples:
  byteloupe decode picture.bmp
  byteloupe decode dump.bin --layout records.h --format csv
  byteloupe decode frames.bin --dtype '<f8' --path 'records[1000000]' --format json`;

export function register(program: Command): void {
  addLayoutOptions(program.command("decode"))
    .description("print a file's fields")
    .argument("<file>", "the file, or - for standard input")
    .option("--path <path>", "print only this field, such as header.width; may repeat", collect)
    .addOption(choice("--format <format>", "how to print", ["tree", "json", "csv"]).default("tree"))
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, options: DecodeOptions) => (await import("../decode")).decode(file, options));
}
