import type { Behaviour, Column } from "./readings";
import type { RecordGuess } from "./records";

/** Seconds since 1970 from 2001 to 2038. */
const UNIX_TIMES = [1e9, 2 ** 31] as const;

const short = (value: number) => (Number.isSafeInteger(value) ? String(value) : String(Number(value.toPrecision(4))));

function remark(behaviour: Behaviour): string {
  switch (behaviour.kind) {
    case "constant":
      return `always ${short(behaviour.value)}`;
    case "counter":
      return `from ${short(behaviour.first)} in steps of ${short(behaviour.step)}`;
    case "rising":
      return `rises from ${short(behaviour.min)}`;
    case "range":
      return `${short(behaviour.min)} to ${short(behaviour.max)}`;
    case "text":
      return `such as ${JSON.stringify(behaviour.example.trim().slice(0, 24))}`;
  }
}

function isTime({ type, behaviour }: Column): boolean {
  const first = behaviour.kind === "counter" ? behaviour.first : behaviour.kind === "rising" ? behaviour.min : 0;
  return type === "unsigned" && first > UNIX_TIMES[0] && first < UNIX_TIMES[1];
}

function declaration(column: Column): string {
  const { type, size, offset, behaviour } = column;
  if (type === "text") return `char text_${offset}[${size}];`;
  if (type === "wide text") return `text(utf16) text_${offset}[${size}];`;
  const typeName = `${{ unsigned: "u", signed: "i", float: "f" }[type]}${size * 8}`;
  if (isTime(column)) return `${typeName} time_${offset} [[time(unix)]];`;
  return `${typeName} ${behaviour.kind === "constant" || behaviour.kind === "counter" ? behaviour.kind : "value"}_${offset};`;
}

function headerLines({ headerBytes, countField }: RecordGuess): string[] {
  const raw = (name: string, length: number) => (length > 0 ? [`bytes ${name}[${length}];`] : []);
  if (!countField) return raw("header", headerBytes);
  const { offset, size } = countField;
  return [...raw("header", offset), `u${size * 8} count;`, ...raw("header_rest", headerBytes - offset - size)];
}

/** The guess as layout text. Each field's name ends in its offset in the record. */
export function starterLayout(guess: RecordGuess): string {
  const fields = guess.columns.map((column) => ({ code: declaration(column), remark: remark(column.behaviour) }));
  const width = Math.max(...fields.map(({ code }) => code.length));
  return [
    `// Guessed from the first records of the file: ${guess.recordBytes} bytes each.`,
    `endian ${guess.endian};`,
    "",
    "struct Record {",
    ...fields.map(({ code, remark }) => `  ${code.padEnd(width)}  // ${remark}`),
    "};",
    "",
    ...headerLines(guess),
    `Record records[${guess.countField ? "count" : guess.restBytes > 0 ? guess.count : ""}];`,
    ...(guess.restBytes > 0 ? ["bytes rest[];"] : []),
    "",
  ].join("\n");
}
