import { KaitaiStream } from "kaitai-struct";
import { createRequire } from "node:module";
import { eagerWorks, measure } from "./measure";

/** Compiled from records.ksy, and put beside this program. */
const { Records } = createRequire(import.meta.url)("./Records.cjs");

measure(eagerWorks((bytes) => new Records(new KaitaiStream(bytes.buffer)).records));
