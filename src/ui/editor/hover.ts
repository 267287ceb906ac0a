import { hoverTooltip } from "@codemirror/view";
import { hexOffset } from "../../bytes/hex";
import { sizeInWords } from "../../layout/assist/describe";
import type { Explanation } from "../../layout/assist/explain";
import { fieldDeclaredAt } from "../../store/field";
import { visibleText } from "../../text/visible";
import { meaningAt } from "./meaning";

/** A field far into a large file may take long to reach. The tooltip then goes without its value. */
const PATIENCE_MS = 300;

function line(className: string, text: string): HTMLElement {
  return Object.assign(document.createElement("div"), { className, textContent: visibleText(text) });
}

async function inThisFile({ definition, isField }: Explanation): Promise<string | undefined> {
  if (!isField || !definition || definition.file !== undefined) return undefined;
  const timeout = new Promise<undefined>((resolve) => setTimeout(() => resolve(undefined), PATIENCE_MS));
  const field = await Promise.race([fieldDeclaredAt(definition.from).catch(() => undefined), timeout]);
  if (!field) return undefined;
  const reading = field.value ? `${field.path} = ${field.value}` : field.path;
  if (field.kind === "computed") return reading;
  const place = `${reading} at ${hexOffset(Math.floor(field.start / 8))}`;
  return field.isMeasuring ? place : `${place}, ${sizeInWords(field.end - field.start)}`;
}

export const explainOnHover = hoverTooltip(
  async (_, offset) => {
    const meaning = await meaningAt(offset);
    if (!meaning) return null;
    const reading = await inThisFile(meaning);
    const dom = line("editor-hover", "");
    dom.append(line("mono", meaning.title), ...meaning.notes.map((note) => line("muted", note)));
    if (reading) dom.append(line("editor-hover-reading mono", reading));
    return { pos: meaning.span.from, end: meaning.span.to, above: true, create: () => ({ dom }) };
  },
  { hideOnChange: true },
);
