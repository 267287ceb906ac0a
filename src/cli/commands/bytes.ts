import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("bytes")
    .description("turn hex, a dump, Base64, a literal and the like into bytes")
    .argument("<textfile>", "the text, or - for standard input")
    .option("--as <form>", "how to read it, such as hex, bits, base64, dump or text; by default, by its looks")
    .option("--encoding <name>", "the encoding to write plain text and \\u escapes in", "utf8")
    .requiredOption("-o, --output <file>", "where to write the bytes, or - for standard output")
    .addHelpText("after", "\nExample:\n  xxd photo.png | byteloupe bytes - --output copy.png")
    .action(async (path, options) => (await import("../read-bytes")).writeReadBytes(path, options));
}
