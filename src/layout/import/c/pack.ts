import type { Token } from "./lexer";
import { TokenStream } from "./stream";

export interface Packed {
  readonly tokens: readonly Token[];
  /** The `#pragma pack` in force at each opening brace that has one. */
  readonly packAt: ReadonlyMap<number, number>;
}

/** Runs and removes the pragmas, which by now are all `__pragma(...)` or `_Pragma("...")`. */
export function applyPragmas(input: readonly Token[]): Packed {
  const stream = new TokenStream(input);
  const tokens: Token[] = [];
  const packAt = new Map<number, number>();
  const saved: { label?: string; pack?: number }[] = [];
  let pack: number | undefined;

  while (!stream.atEnd) {
    if (!stream.take("__pragma", "_Pragma")) {
      if (pack && stream.at("{")) packAt.set(tokens.length, pack);
      tokens.push(stream.next());
      continue;
    }
    const from = stream.position;
    stream.skip();
    const [subject, ...words] = input.slice(from, stream.position).flatMap((token) => token.text.match(/\w+/g) ?? []);
    if (subject !== "pack" || words[0] === "show") continue;
    const size = words.find((word) => /^\d/.test(word));
    const label = words.slice(1).find((word) => word !== size);
    if (words[0] === "push") saved.push({ label, pack });
    else if (words[0] === "pop") {
      const index = saved.findLastIndex((entry) => label === undefined || entry.label === label);
      if (index >= 0) pack = saved.splice(index)[0]?.pack;
    }
    if (words.length === 0 || size === "0") pack = undefined;
    else if ([1, 2, 4, 8, 16].includes(Number(size))) pack = Number(size);
  }
  return { tokens, packAt };
}
