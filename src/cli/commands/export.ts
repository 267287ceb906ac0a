import type { Command } from "commander";
import { TARGET_IDS } from "../../codegen/targets";
import type { ExportOptions } from "../export";
import { addLayoutOptions, choice, LAYOUT_ARGUMENT, withLayout } from "../layout-options";

const EXAMPLES = `
Examples:
  byteloupe export --layout save.loupe --to python > save.py
  byteloupe export --struct '<IH' --to c`;

export function register(program: Command): void {
  addLayoutOptions(program.command("export"))
    .description("print code that reads and writes a layout")
    .argument(...LAYOUT_ARGUMENT)
    .addOption(choice("--to <language>", "the language of the code", TARGET_IDS).makeOptionMandatory())
    .addHelpText("after", EXAMPLES)
    .action(async (layout: string | undefined, options: ExportOptions) =>
      (await import("../export")).printCode(withLayout(layout, options)),
    );
}
