import { Parser } from "binary-parser";
import { eagerWorks, measure } from "./measure";

const record = new Parser()
  .uint32le("id")
  .uint16le("sensor")
  .uint8("flags")
  .int32le("delta")
  .floatle("level")
  .uint8("nameLength")
  .string("name", { length: "nameLength" })
  .choice({ tag: "flags & 1", choices: { 0: new Parser(), 1: new Parser().uint32le("extra") } });
const file = new Parser().uint32le("count").array("records", { type: record, length: "count" });
file.compile();

measure(eagerWorks((bytes) => file.parse(bytes).records));
