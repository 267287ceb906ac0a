import type { Command } from "commander";
import type { CheckOptions } from "../check";
import { addLayoutOptions, choice, LAYOUT_ARGUMENT, withLayout } from "../layout-options";

const EXAMPLES = `
Exits with 1 if the file has a problem. Without a layout, a preset is detected.

Examples:
  byteloupe check archive.zip
  byteloupe check save.bin --layout save.loupe --format json`;

export function register(program: Command): void {
  addLayoutOptions(program.command("check"))
    .description("list a file's problems, and count the bytes that no field claims")
    .argument("<file>", "the file, or - for standard input")
    .argument(...LAYOUT_ARGUMENT)
    .addOption(choice("--format <format>", "how to print", ["text", "json"]).default("text"))
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, layout: string | undefined, options: CheckOptions) =>
      (await import("../check")).check(file, withLayout(layout, options)),
    );
}
