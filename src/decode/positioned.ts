import type { Field, StructType, Type } from "../layout/model";
import { chooseType } from "./choice";
import { evaluate, required, sizeFrom } from "./evaluate";
import { describeBits, Fault } from "./fault";
import type { FieldNode, Scope, Site, StructNode, Value } from "./node";
import { Computed } from "./placed";
import { streamName, wholeOf } from "./stream";
import { equal, is, wrongKind } from "./values";

function structIn(type: Type | undefined, scope: Scope): StructType | undefined {
  if (type?.kind === "choice") return structIn(chooseType(type, scope), scope);
  return type?.kind === "struct" ? type : type?.kind === "region" ? structIn(type.inner, scope) : undefined;
}

function isSame(a: Value, b: Value = null): boolean {
  return (
    a === b || (["enum", "float", "range", "struct"] as const).some((kind) => is(a, kind) && is(b, kind) && equal(a, b))
  );
}

/** A struct around the site that is the very one about to be read there again. */
function repeatedStruct(type: StructType, site: Site, scope: Scope): StructNode | undefined {
  for (let at: Scope | undefined = scope; at; at = at.struct.scope) {
    const { struct } = at;
    if (struct.type.def !== type.def || struct.start !== site.start || struct.stream.space !== site.stream.space)
      continue;
    if (type.args.every((argument, index) => isSame(evaluate(argument, scope), struct.args[index]))) return struct;
  }
  return undefined;
}

/** Reads a field at its own offset. One that leads back to a struct around it becomes a link. */
export function placeAtOffset(
  field: Field,
  at: NonNullable<Field["at"]>,
  near: Site,
  scope: Scope,
): FieldNode | undefined {
  const stream = at.stream ? required(at.stream, scope) : wholeOf(near.stream.space);
  if (!is(stream, "stream")) throw wrongKind("a stream", stream);
  const offset = sizeFrom(at.offset, scope, "offset");
  const start = stream.start + offset * 8;
  // To read at an offset in the struct's own stream is to move its cursor there.
  const there = at.stream && stream === scope.struct.content ? { ...scope, position: start } : scope;
  const site = { ...near, stream, start, scope: there };
  if (site.start > stream.end) {
    throw new Fault(
      `offset ${offset} is past the end of ${streamName(stream)} (${describeBits(stream.end - stream.start)})`,
    );
  }
  const struct = structIn(field.type, there);
  const target = struct && repeatedStruct(struct, site, there);
  return target ? new Computed(site, field, { target }) : site.decoding.place(field.type, site);
}
