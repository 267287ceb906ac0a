import { expect, test } from "vitest";
import { abridgeable } from "./abridge";

test.each([
  ["-2.3345395734457777e-105", ["-2.3345395734457777", "e-105"]],
  ["0.000012345678901234567", ["0.000012345678901234567", ""]],
  [`${2n ** 72n}`, ["4722366482869645213696", " 22 digits"]],
])("%s keeps its size in sight", (text, parts) => expect(abridgeable(text)).toEqual(parts));

test.each([`${2n ** 64n - 1n}`, `${-(2n ** 63n)}`, "192.0.2.1", "2024-05-01 12:30:00.250"])("%s is whole", (text) =>
  expect(abridgeable(text)).toBeUndefined(),
);
