import { memorySource } from "../bytes/source";
import type { Form } from "../notation/form";
import { FORMS } from "../notation/forms";
import { MAX_TEXT_LENGTH } from "../notation/limits";
import { describeReading, readAs, readingsOf, soleReading, type GoodReading, type Reading } from "../notation/readings";
import { previewHex } from "../notation/spaced-hex";
import { counted } from "../text/counted";
import type { Encoding } from "../text/encoding";
import { decodeSavedText } from "../text/saved";
import { visibleText } from "../text/visible";
import { encodingOption } from "./encoding";
import { Failure } from "./failure";
import { readWhole, writeWhole } from "./files";

interface Options {
  readonly as?: string;
  readonly encoding: string;
  readonly output: string;
}

function ambiguity(path: string, readings: readonly GoodReading[]): Failure {
  const choices = readings.map(
    (reading) =>
      `  --as ${reading.id.padEnd(18)} ${previewHex(reading.bytes)}  (${counted(reading.bytes.length, "byte")})  ${describeReading(reading)}`,
  );
  return new Failure([`${path}: this can be read in more than one way. Choose one:`, ...choices].join("\n"), 1);
}

function formNamed(name: string): Form {
  const form = FORMS.find(({ id }) => id === name.toLowerCase());
  if (form) return form;
  throw new Failure(`There is no form named ${visibleText(name)}. Use one of: ${FORMS.map(({ id }) => id).join(", ")}`);
}

function readByLooks(path: string, text: string, encoding: Encoding): Reading {
  const readings = readingsOf(text, encoding);
  const [first] = readings.all;
  const reading = first?.kind === "error" ? first : soleReading(readings, text, "hex");
  if (!reading) throw ambiguity(path, readings.best);
  return reading;
}

export async function writeReadBytes(path: string, options: Options): Promise<void> {
  const [, name, choice] = options.as === undefined ? [] : (/^([^]*?)(?::(\d+))?$/.exec(options.as) ?? []);
  const form = name === undefined ? undefined : formNamed(name);
  const encoding = await encodingOption(options.encoding);
  const text = await decodeSavedText(readWhole(path, MAX_TEXT_LENGTH));
  const reading = form
    ? readAs(form, text, encoding, choice === undefined ? undefined : Number(choice))
    : readByLooks(path, text, encoding);
  if (reading.kind === "error") {
    const { line, column, message } = reading.error;
    throw new Failure(`${path}:${line}:${column}: ${message} (read as: ${reading.form.label})`, 1);
  }
  await writeWhole(options.output, memorySource(reading.bytes));
  for (const { line, message } of reading.warnings ?? []) console.error(`${path}:${line}: warning: ${message}`);
  console.error(`${describeReading(reading)}: ${counted(reading.bytes.length, "byte")}`);
}
