import { toHex } from "../bytes/hex";
import { changedSource } from "../document/source";
import { planEdit } from "./plan/plan";

/** Carries out a request, and gives the tree and the bytes after it. */
export async function edited(before, request, options) {
  const { changes, repairs, warnings } = await planEdit(before, request, options);
  const tree = before.after(changes, changedSource(before.source, changes));
  const bytes = Buffer.from(tree.source.read(0, tree.source.size));
  return { tree, changes, repairs, warnings, bytes, hex: toHex(bytes) };
}

/** `a.b=value`, `xs[+]=value`, `-xs[1]` to remove and `+xs[1]` to duplicate. */
export function requestFrom(text) {
  if (/^[-+]/.test(text)) return { kind: text[0] === "-" ? "remove" : "duplicate", path: text.slice(1) };
  const [, path, append, value] = /^(.*?)(\[\+\])?=(.*)$/s.exec(text);
  return append ? { kind: "insert", path, value: value || undefined } : { kind: "set", path, value };
}
