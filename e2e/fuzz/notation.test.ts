import { expect, test } from "vitest";
import { FORMS } from "../../src/notation/forms";
import { readAs, readingsOf } from "../../src/notation/readings";
import { COPY_FORMS } from "../../src/notation/write";
import { ENCODINGS } from "../../src/text/catalog";
import { detectEncoding } from "../../src/text/detect";
import { encodingOf, loadEncoding } from "../../src/text/encodings";
import { explainGarbling } from "../../src/text/garbled";
import { mutateBytes, mutateText, runs, seededRandom } from "./mutate";

const SAMPLE = new TextEncoder().encode('# coding: utf-8\nit\'s "Ã¥" \\ 語 𝟡\0\x1b$B');
const GOOD_TEXTS = [
  ...COPY_FORMS.map(({ write }) => write(SAMPLE, 0)),
  "0000000 0000 0000 0000 0000\n*\n0000020 0041\n0000021\n",
  "0000000   a  \\n 377\n0000003\n",
  "0x601040 <buf>:\t0x41\t0x42\n0x601042 <buf+2>:\t0x43",
  ":020000040800F2\n:04100000D30041FFD9\n:00000001FF",
  "S1071000D30041FFD5",
  "bytes.fromhex('d3 00')",
  String.raw`\u00e5\u{1D7E1}\U0001D7E1`,
];

test("damaged text gives bytes or a located error, in every form", () => {
  const random = seededRandom();
  const encoding = encodingOf("utf8");
  for (let left = runs(1500); left > 0; left--) {
    const text = mutateText(GOOD_TEXTS[random(GOOD_TEXTS.length)], random);
    const { all } = readingsOf(text, encoding);
    expect(all.length).toBeGreaterThan(0);
    for (const { error } of [...all, readAs(FORMS[random(FORMS.length)], text, encoding)]) {
      if (error) expect(Math.min(error.line, error.column), text).toBeGreaterThan(0);
    }
  }
});

test("long runs of one character are read in linear time", () => {
  for (const piece of [" ", "\n", "0", "a", "(", "[", "'", '"', "\\", "/*", "%", "=", "0x", "b'", "#", "0000: ", "-"]) {
    for (const form of FORMS) {
      for (const text of [piece.repeat(50_000), `0000: 00 ${piece.repeat(50_000)}!`]) {
        form.resembles(text);
        expect(["bytes", "error"]).toContain(readAs(form, text, encodingOf("utf8")).kind);
      }
    }
  }
});

test("any bytes can be detected, decoded and explained", async () => {
  const random = seededRandom();
  for (let left = runs(100); left > 0; left--) {
    const bytes = mutateBytes(SAMPLE, random);
    for (const id of [(await detectEncoding(bytes)).id, ENCODINGS[random(ENCODINGS.length)].id]) {
      const { text, invalidAt = -1 } = (await loadEncoding(id)).decode(bytes);
      expect(invalidAt).toBeLessThan(bytes.length);
      for (const { repair } of await explainGarbling(text)) expect(repair(text).text).not.toBe(text);
    }
  }
});
