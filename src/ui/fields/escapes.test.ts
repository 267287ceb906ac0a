import fc from "fast-check";
import { expect, test } from "vitest";
import { withEscapes, withoutEscapes } from "./escapes";

test("any text comes back from its escaped form", () => {
  const unit = fc.constantFrom("\\", "n", "x", "u", "4", "1", "{", "}", "\r", "\n", "\0", "\u202e", "\u{e0001}", "é");
  fc.assert(
    fc.property(fc.string({ unit }), (text) => withoutEscapes(withEscapes(text)) === text),
    { seed: 1, numRuns: 500 },
  );
});

test("a backslash that starts no escape is kept", () => {
  expect(withoutEscapes("C:\\dir\\New\\x4")).toBe("C:\\dir\\New\\x4");
});
