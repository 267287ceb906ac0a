import { Option, type Command } from "commander";
import type { BitOrder, Endian } from "../bytes/order";
import { Failure } from "./failure";

export interface LayoutOptions {
  readonly layout?: string;
  readonly struct?: string;
  readonly dtype?: string;
  readonly endian?: Endian;
  readonly bitOrder?: BitOrder;
  readonly abi?: string;
  readonly define?: readonly string[];
  readonly shortEnums?: boolean;
  readonly type?: string;
  readonly importPath?: readonly string[];
}

/** Gathers the values of an option that may repeat. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** An option with fixed values, which may be typed in any letter case. */
export function choice(flags: string, description: string, values: readonly string[]): Option {
  const option = new Option(flags, description).choices(values);
  const parse = option.parseArg;
  return option.argParser((value: string, earlier: unknown) => parse?.(value.toLowerCase(), earlier));
}

export const LAYOUT_ARGUMENT = ["[layout]", "the same as --layout"] as const;

export function namesLayout({ layout, struct, dtype }: LayoutOptions): boolean {
  return (layout ?? struct ?? dtype) !== undefined;
}

/** The options, with a layout that was given as an argument among them. */
export function withLayout<Options extends LayoutOptions>(layout: string | undefined, options: Options): Options {
  if (layout === undefined) return options;
  if (namesLayout(options)) throw new Failure(`${layout}: one argument too many, since an option names the layout.`);
  return { ...options, layout };
}

export function addLayoutOptions(command: Command): Command {
  return command
    .optionsGroup("Layout:")
    .addOption(
      new Option("--layout <layout>", "a preset's name, or a .loupe, .h, .py or .ksy file").conflicts([
        "struct",
        "dtype",
      ]),
    )
    .addOption(new Option("--struct <format>", "a Python struct format, such as '<IH'").conflicts("dtype"))
    .option("--dtype <spec>", "a NumPy dtype, such as '<f8', or a ctypes structure")
    .addOption(choice("--endian <order>", "replace the layout's top-level byte order", ["little", "big"]))
    .addOption(choice("--bit-order <order>", "replace the layout's top-level bit order", ["msb", "lsb"]))
    .option("--abi <name>", "the ABI that C types follow")
    .option("--define <name[=value]>", "a macro from the build, as a C compiler's -D; may repeat", collect)
    .option("--short-enums", "give C enums the fewest bytes that hold them, as -fshort-enums does")
    .option("--type <name>", "the struct to repeat, where the layout has no top-level field")
    .option("--import-path <folder>", "where to look for imports; may repeat", collect)
    .optionsGroup("Options:");
}
