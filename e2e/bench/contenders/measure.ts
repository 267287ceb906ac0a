/** A contender is a program: `node NAME.js WORK FILE memory|disk SHAPE`. It works once and prints its figures. */
import { existsSync, readFileSync } from "node:fs";
import { memorySource, type ByteSource } from "../../../src/bytes/source";
import { openSource } from "../../../src/cli/files";

/** Each work gives a number that depends on the values read, and on which all contenders must agree. */
type Works = Record<string, (source: ByteSource) => number>;

export const SHAPE = process.argv[5];

export const digest = (id, sensor, flags, delta, level, name, extra) =>
  id + sensor + flags + delta + level + name.charCodeAt(name.length - 1) + (extra ?? 0);

/** The works of a parser that builds every record. */
export function eagerWorks(parse: (bytes: Uint8Array) => object[]): Works {
  const digestOf = (r) => digest(r.id, r.sensor, r.flags, r.delta, r.level, r.name, r.extra);
  const records = (source: ByteSource) => parse(source.read(0, source.size));
  return {
    reach: (source) => digestOf(records(source).at(-1)),
    read(source) {
      const all = records(source);
      let sum = 0;
      for (let index = 0; index < all.length; index++) sum += digestOf(all[index]);
      return sum;
    },
  };
}

/** On Linux, `maxRSS` starts from that of the parent process. */
function peakResidentBytes(): number {
  if (!existsSync("/proc/self/status")) return process.resourceUsage().maxRSS * 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]) * 1024;
}

/** The first look at a page of memory can cost more than the work on it, so that is got over before the clock starts. */
function loaded(file: ByteSource): ByteSource {
  const bytes = file.read(0, file.size);
  Buffer.from(bytes.buffer).includes(Buffer.alloc(8, 0xa5));
  return memorySource(bytes);
}

export function measure(works: Works): void {
  const [work, path, place] = process.argv.slice(2);
  const atRest = process.memoryUsage.rss();
  const file = openSource(path);
  const source = place === "memory" ? loaded(file) : file;
  const start = performance.now();
  const answer = works[work](source);
  const milliseconds = performance.now() - start;
  console.log(JSON.stringify({ answer, milliseconds, peakBytes: peakResidentBytes() - atRest }));
}
