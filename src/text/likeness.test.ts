import { expect, test } from "vitest";
import { looksLikeText } from "./likeness";

const PROSE = "Blåbær på skiva, det er godt, sa hun.\r\n";

test.each([
  ["UTF-8", Buffer.from(PROSE), true],
  ["Latin-1", Buffer.from(PROSE, "latin1"), true],
  ["UTF-16 with a mark", Buffer.from(`\ufeff${PROSE}`, "utf16le"), true],
  ["a padded name", Buffer.from(`${PROSE}\0\0`), false],
  ["a fill", Buffer.alloc(100, 0xff), false],
  ["a few bytes", Buffer.from("a b"), false],
  ["nothing", Buffer.alloc(0), false],
])("%s", (_, bytes, isText) => expect(looksLikeText(bytes)).toBe(isText));
