import type { Command } from "commander";
import type { DiffOptions } from "../diff";
import { addLayoutOptions, choice, LAYOUT_ARGUMENT, withLayout } from "../layout-options";

const EXAMPLES = `
Exits with 0 only if the files are the same, byte for byte. Without a layout, a
preset is detected from the first file.

Examples:
  byteloupe set save.bin save.loupe hero=Ada --output later.bin
  byteloupe diff save.bin later.bin save.loupe # exits with 1
  byteloupe diff photo.png photo.png --format json`;

export function register(program: Command): void {
  addLayoutOptions(program.command("diff"))
    .description("list the fields in which two files differ")
    .argument("<before>", "a file, or - for standard input")
    .argument("<after>", "the file to compare it with")
    .argument(...LAYOUT_ARGUMENT)
    .addOption(choice("--format <format>", "how to print", ["text", "json", "csv"]).default("text"))
    .addHelpText("after", EXAMPLES)
    .action(async (before: string, after: string, layout: string | undefined, options: DiffOptions) =>
      (await import("../diff")).diff(before, after, withLayout(layout, options)),
    );
}
