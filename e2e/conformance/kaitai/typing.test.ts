import { expect, test } from "vitest";
import { stringify } from "yaml";
import { compilationOf } from "../../../src/layout/testing";
import { referenceReader } from "./reference";

const FIELDS = {
  number: { type: "u1" },
  real: { type: "f4le" },
  flag: { type: "b1" },
  marked: { type: "b1", enum: "e" },
  text: { type: "strz", encoding: "ASCII" },
  raw: { size: 1 },
  list: { type: "u2le", repeat: "eos" },
  box: { type: "box" },
  either: { type: { "switch-on": "number", cases: { 1: "u1", 2: "f4le" } } },
};
const OPERANDS = [...Object.keys(FIELDS), "[number, number]", "_io"];
const METHODS = ["size", "length", "first", "max", "reverse", "to_i", "to_i(2)", "to_s", 'to_s("ASCII")'];
const pairs = (join) => OPERANDS.flatMap((a) => OPERANDS.map((b) => ({ value: join(a, b) })));
const each = (...forms) => OPERANDS.flatMap((a) => forms.map((form) => form(a)));

test.each(
  Object.entries({
    ...Object.fromEntries(["+", "/", "&", "==", "and"].map((sign) => [sign, pairs((a, b) => `${a} ${sign} ${b}`)])),
    "?:": pairs((a, b) => `flag ? ${a} : ${b}`),
    "[]": pairs((a, b) => `${a}[${b}]`),
    prefixes: each(...["-", "~", "not "].map((sign) => (a) => ({ value: sign + a }))),
    methods: each(...[...METHODS, "substring(0, 1)"].map((method) => (a) => ({ value: `${a}.${method}` }))),
    keys: each(
      (size) => ({ pos: 0, size }),
      (pos) => ({ pos, type: "u1" }),
      (io) => ({ io, pos: 0, type: "u1" }),
      (test) => ({ value: 1, if: test }),
      (test) => ({ pos: 0, type: "u1", if: test }),
      (count) => ({ pos: 0, type: "u1", repeat: "expr", "repeat-expr": count }),
      (test) => ({ pos: 0, type: "u1", repeat: "until", "repeat-until": test }),
      (key) => ({ pos: 0, size: 1, process: `xor(${key})` }),
      (valid) => ({ pos: 0, type: "u1", valid }),
      (on) => ({ pos: 0, type: { "switch-on": on, cases: { 1: "u1" } } }),
    ),
  }),
)("%s: what is refused for its types, Kaitai Struct refuses too", { timeout: 120_000 }, async (_, instances) => {
  const seq = Object.entries(FIELDS).map(([id, rest]) => ({ id, ...rest }));
  const layout = { meta: { id: "sample" }, seq, enums: { e: { 1: "one" } }, types: { box: {} } };
  const [refused, taken] = [[], []];
  for (const probe of instances) {
    const text = stringify({ ...layout, instances: { probe } });
    if ((await compilationOf(text, { language: "ksy" })).layout) continue;
    await referenceReader(text).then(
      () => taken.push(probe),
      () => refused.push(probe),
    );
  }
  expect(taken).toEqual([]);
  expect(refused.length).toBeGreaterThan(10);
  expect(refused.length).toBeLessThan(instances.length);
});
