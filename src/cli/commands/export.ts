import type { Command } from "commander";
import { TARGET_IDS } from "../../layout/export/targets";
import type { ExportOptions } from "../export";
import { addLayoutOptions, choice } from "../layout-options";

const EXAMPLES = `
Examples:
  byteloupe export --layout records.loupe --to python > records.py
  byteloupe export --struct '<IH' --to c`;

export function register(program: Command): void {
  addLayoutOptions(program.command("export"))
    .description("print code that reads and writes a layout")
    .argument("[layout]", "the same as --layout")
    .addOption(choice("--to <language>", "the language of the code", TARGET_IDS).makeOptionMandatory())
    .addHelpText("after", EXAMPLES)
    .action(async (layout: string | undefined, options: ExportOptions) =>
      (await import("../export")).printCode(layout, options),
    );
}
