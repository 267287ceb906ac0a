import type { Field, StructType, Type } from "../layout/model";
import { evaluate, required, sizeFrom } from "./evaluate";
import { describeBits, Fault } from "./fault";
import type { FieldNode, Scope, Site, StructNode } from "./node";
import { Computed } from "./placed";
import { streamName, wholeOf } from "./stream";
import { is, wrongKind } from "./values";

function structIn(type: Type): StructType | undefined {
  return type.kind === "struct" ? type : type.kind === "region" ? structIn(type.inner) : undefined;
}

/** A struct around the site that is the very one about to be read there again. */
function repeatedStruct(type: StructType, site: Site, scope: Scope): StructNode | undefined {
  for (let at: Scope | undefined = scope; at; at = at.struct.scope) {
    const { struct } = at;
    if (struct.type.def !== type.def || struct.start !== site.start || struct.stream.space !== site.stream.space)
      continue;
    if (type.args.every((argument, index) => evaluate(argument, scope) === struct.args[index])) return struct;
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
  const site = { ...near, stream, start: stream.start + offset * 8 };
  if (site.start > stream.end) {
    throw new Fault(
      `offset ${offset} is past the end of ${streamName(stream)} (${describeBits(stream.end - stream.start)})`,
    );
  }
  const struct = structIn(field.type);
  const target = struct && repeatedStruct(struct, site, scope);
  return target ? new Computed(site, field, { target }) : site.decoding.place(field.type, site);
}
