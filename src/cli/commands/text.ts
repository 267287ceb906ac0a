import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("text")
    .description("print a file's text as UTF-8, without its byte-order mark")
    .argument("<file>", "the file, or - for standard input")
    .option("--encoding <name>", "its encoding; by default, detected")
    .addHelpText("after", "\nExample:\n  byteloupe text letter.txt --encoding utf16 > letter-utf8.txt")
    .action(async (path, options) => (await import("../print-text")).printText(path, options));
}
