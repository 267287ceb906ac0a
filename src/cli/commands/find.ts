import { InvalidArgumentError, type Command } from "commander";
import { hexOffset } from "../../bytes/hex";
import type { BitOrder } from "../../bytes/order";
import type { Hit, Query } from "../../scan/find/query";
import { Failure } from "../failure";
import { openSource } from "../files";
import { choice } from "../layout-options";
import { print } from "../output";

const MODES = ["hex", "text", "value", "bits", "regex"] as const;

type Options = Partial<Record<Query["mode"], string>> & {
  readonly encoding?: string;
  readonly ignoreCase?: boolean;
  readonly bitOrder?: BitOrder;
  readonly max?: number;
  readonly count?: boolean;
};

function queryOf(options: Options): Query {
  const [mode, ...others] = MODES.filter((name) => options[name] !== undefined);
  if (!mode || others.length > 0)
    throw new Failure(`Give exactly one of ${MODES.map((name) => `--${name}`).join(", ")}.`);
  const { encoding, ignoreCase, bitOrder } = options;
  return { mode, text: options[mode] ?? "", ...{ encoding, ignoreCase, bitOrder } };
}

function line({ bitFrom, bitTo, forms }: Hit, mode: Query["mode"]): string {
  const offset = Math.floor(bitFrom / 8);
  const length = (bitTo - bitFrom) / 8;
  const detail = mode === "bits" ? `bit ${bitFrom % 8}` : `${length} ${length === 1 ? "byte" : "bytes"}`;
  return `${[offset, hexOffset(offset), detail, ...(forms.length > 0 ? [forms.join(" ")] : [])].join("\t")}\n`;
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1.");
  return Number(text);
}

async function find(path: string, options: Options): Promise<void> {
  const query = queryOf(options);
  const { findAll } = await import("../../scan/find/find");
  const { ScanError, sourceInput } = await import("../../scan/input");
  const { max = Infinity } = options;
  let count = 0;
  try {
    for await (const batch of findAll(sourceInput(openSource(path)), { query, keep: options.count ? 0 : max })) {
      if (batch.items.length > 0) await print(batch.items.map((hit) => line(hit, query.mode)));
      count = Math.min(batch.count, max);
      if (count === max) break;
    }
  } catch (error) {
    throw error instanceof ScanError ? new Failure(`--${query.mode}: ${error.message}`) : error;
  }
  if (options.count) await print([`${count}\n`]);
}

export function register(program: Command): void {
  program
    .command("find")
    .summary("list every place that holds some bytes, text or a number")
    .description("list every place that holds some bytes, text or a number: one hit a line, its decimal offset first")
    .argument("<file>", "the file, or - for standard input")
    .option("--hex <pattern>", "bytes; ? is any digit")
    .option("--text <text>", "text in UTF-8 and both orders of UTF-16")
    .option("--value <number>", "a number in any integer or float type and either byte order")
    .option("--bits <pattern>", "bits at any bit offset; ? is either")
    .option("--regex <expression>", "a regular expression over bytes")
    .option("--encoding <name>", "the one encoding for --text")
    .option("-i, --ignore-case", "for --text and --regex")
    .addOption(choice("--bit-order <order>", "which bit of a byte comes first, for --bits", ["msb", "lsb"]))
    .option("--max <count>", "stop after this many hits", parseCount)
    .option("-c, --count", "print only the number of hits")
    .addHelpText(
      "after",
      `
Examples:
  byteloupe find photo.png --hex "49 ?? 4?"
  byteloupe find save.bin --text sword --ignore-case
  byteloupe find picture.bmp --value 54`,
    )
    .action(find);
}
