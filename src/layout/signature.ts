/** What can be said of a layout's `match` rules without its types, so that detection loads few layouts whole. */
import { subexpressions, type Expr } from "./expression";
import type { Layout, Match, Type } from "./model";

const TRUE: Expr = { kind: "boolean", value: true };

function isSimple(type: Type): boolean {
  if (type.kind !== "text" && type.kind !== "bytes") return type.kind === "int" || type.kind === "varint";
  const { length } = type.framing;
  const needsTable = type.kind === "text" && !["ascii", "latin1", "utf8"].includes(type.encoding);
  return !needsTable && length.kind === "size" && length.bytes.kind === "integer";
}

function standsAlone(expr: Expr): boolean {
  return [...subexpressions(expr)].every((part) => {
    if (part.kind === "peek") return isSimple(part.type);
    if (part.kind === "context") return part.name === "file" || part.name === "pos";
    return part.kind !== "name" && !(part.kind === "call" && part.name === "to_text");
  });
}

/** A test that needs no types or fields, and holds wherever this one does. */
function loosened(test: Expr): Expr {
  if (standsAlone(test)) return test;
  if (test.kind !== "binary" || test.operator !== "&&") return TRUE;
  return standsAlone(test.left) ? { ...test, right: loosened(test.right) } : loosened(test.left);
}

/** A layout without fields or encodings. It has the same fixed bytes, and its expressions hold for no fewer files. */
export function signatureOf({ order, matches }: Layout): Layout {
  return {
    root: { name: "", isUnion: false, parameters: [], members: [] },
    order,
    matches: matches.map((match): Match => (match.kind === "bytes" ? match : { ...match, test: loosened(match.test) })),
    encodings: [],
  };
}
