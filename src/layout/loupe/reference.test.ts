import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compilationOf } from "../testing";
import {
  ATTRIBUTES,
  CLAUSES,
  CONTEXTS,
  DIRECTIVES,
  FRAMING_OPTIONS,
  FUNCTIONS,
  TRANSFORMS,
  TYPE_NAMES,
} from "./vocabulary";

const reference = readFileSync(new URL("../../../docs/language.md", import.meta.url), "utf8");

test("the reference has every word of the language", () => {
  const wanted = [
    ...Object.entries(FUNCTIONS).map(([name, { parameters }]) => `\`${name}(${parameters.join(", ")})\``),
    ...Object.keys(ATTRIBUTES).map((name) => `[[${name}`),
    ...Object.keys(CONTEXTS).map((name) => `$${name}`),
    ...Object.keys(FRAMING_OPTIONS).map((name) => `${name}:`),
    ...Object.keys(TRANSFORMS).map((name) => `via(${name}`),
    ...Object.keys({ ...CLAUSES, ...DIRECTIVES }),
    ...TYPE_NAMES.filter((name) => !/^[ui]\d+$/.test(name)),
  ];
  expect(wanted.filter((word) => !reference.includes(word))).toEqual([]);
});

test("its examples compile without an error", async () => {
  const examples = Array.from(reference.matchAll(/```loupe\n([^]*?)```/g), ([, text]) => text);
  expect(examples.length).toBeGreaterThan(10);
  for (const text of examples) expect((await compilationOf(text)).diagnostics, text).toEqual([]);
});
