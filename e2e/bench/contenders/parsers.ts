/** The layouts of ../layouts, for binary-parser. */
import { Parser } from "binary-parser";

export function parserOf(shape: string): Parser {
  const record = new Parser().uint32le("id").uint16le("sensor").uint8("flags").int32le("delta").floatle("level");
  if (shape === "terminator") record.string("name", { zeroTerminated: true });
  else record[shape === "length" ? "uint32le" : "uint8"]("n").string("name", { length: "n" });

  const extra = (type: string) => new Parser()[type]("extra");
  record.choice(
    shape === "tag"
      ? { tag: "flags", choices: { 0: new Parser(), 1: extra("uint8"), 2: extra("uint16le"), 3: extra("uint32le") } }
      : { tag: "flags & 1", choices: { 0: new Parser(), 1: extra("uint32le") } },
  );

  function isLast(item) {
    return item.id === this.count - 1;
  }
  const extent = shape === "until" ? { readUntil: isLast } : { length: "count" };
  const file = new Parser().uint32le("count").array("records", { type: record, ...extent });
  file.compile();
  return file;
}
