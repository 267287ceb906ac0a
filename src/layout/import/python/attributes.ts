/** What stands after a dot: the members of a script's classes, and the attributes of other values. */
import type { Span } from "../../model";
import { callMethod, callUnknown } from "./calls";
import { ctypeIn, ROOT_CLASS, structureOf } from "./ctypes";
import { fieldIn, isStored } from "./operators";
import { reordered } from "./record";
import { Call, type Script } from "./script";
import { type Class, numberValue, type Value, type ValueOf } from "./value";

export const classOf = (value: Value): Class | undefined =>
  value.kind === "class" ? value : value.kind === "ctype" ? value.owner : undefined;

export function memberOf(script: Script, owner: Class, name: string): Value | undefined {
  script.spend(1, owner.bases[0]?.span ?? { from: 0, to: 0 });
  const own = script.state.get(`${owner.scope.id} ${name}`);
  if (own) return own;
  for (const base of owner.bases) {
    const outer = classOf(base);
    const value = outer && script.deeper(base.span, () => memberOf(script, outer, name));
    if (value) return value;
  }
  return undefined;
}

function rootOf(script: Script, { bases }: Class): string | undefined {
  for (const base of bases) {
    const owner = classOf(base);
    const root = owner
      ? script.deeper(base.span, () => rootOf(script, owner))
      : base.kind === "unknown"
        ? base.name
        : undefined;
    if (root && ROOT_CLASS.test(root)) return root;
  }
  return undefined;
}

/** The `ctypes` type that a class defines, or else the class. */
export function asCtype(script: Script, owner: ValueOf<"class">): Value {
  const { name, span } = owner;
  const fields = script.state.get(`${owner.scope.id} _fields_`);
  const base = owner.bases.map(ctypeIn).find((each) => each !== undefined);
  if (!fields) return base ? { kind: "ctype", element: base, owner, span } : owner;
  const root = rootOf(script, owner);
  const stranger = owner.bases.find(
    (each) => each.kind === "unknown" && !ROOT_CLASS.test(each.name) && each.name !== "object",
  );
  if (stranger || !root) {
    const place = stranger?.span ?? span;
    script.warn(
      place,
      `${script.quote(place)} is not a ctypes class that is known here. It is taken to add no fields, packing or byte order`,
    );
  }
  const attribute = (key: string) => memberOf(script, owner, key);
  const element = structureOf({ name, root: root ?? "Structure", base, fields, attribute }, (at, message) =>
    script.warn(at, message),
  );
  const type: Value = { kind: "ctype", element, owner, span };
  script.definitions.push(type);
  return type;
}

/** What the script never defines is the same unknown wherever it is named. */
export function remembered(script: Script, key: string, name: string, span: Span): Value {
  const value = script.undefinedNames.get(key) ?? script.unknown(span, name);
  script.undefinedNames.set(key, value);
  return { ...value, span };
}

export function attribute(script: Script, of: Value, name: string, span: Span): Value {
  const owner = classOf(of);
  const member = owner && memberOf(script, owner, name);
  if (member) return member.kind === "function" ? { ...member, self: of } : member;
  const field = of.kind === "read" || of.kind === "part" ? fieldIn(of, name, span) : undefined;
  if (field) return field;
  const simple = /^__ctype_[bl]e__$/.test(name) ? ctypeIn(of) : undefined;
  if (simple) return { kind: "ctype", element: reordered(simple, name.includes("be") ? "big" : "little"), span };
  if (of.kind === "struct" && name === "size") {
    const call = new Call([], new Map(), span, span);
    return (
      callMethod(script, of, "calcsize", call) ??
      callUnknown(script, { kind: "method", of, name: "calcsize", span }, call)
    );
  }
  if (of.kind === "struct" && name === "format") return of.format;
  if (of.kind === "dtype" && name === "itemsize") return numberValue(of.element.bytes, span);
  if (of.kind === "dtype" && name === "descr") return of;
  if (of.kind === "dict" && of.entries.has(name)) return of.entries.get(name) ?? of;
  if (of.kind === "read" && name === "dtype") return { kind: "dtype", element: of.read.element, span };
  if (of.kind === "read" && name === "itemsize") return numberValue(of.read.element.bytes, span);
  if ((of.kind === "read" || of.kind === "part") && /^(?:contents|value)$/.test(name)) return of;
  if (isStored(of) && /^(?:T|real|imag)$/.test(name)) return script.notApplied(of, span);
  if (of.kind === "class" && name !== "_make")
    return remembered(script, `attribute of class ${of.scope.id} ${name}`, name, span);
  if (of.kind !== "unknown") return { kind: "method", of, name, span };
  const key = `attribute ${of.source.id} ${name}`;
  return script.state.get(key) ?? remembered(script, key, name, span);
}
