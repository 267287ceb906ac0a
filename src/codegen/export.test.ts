import { expect, test } from "vitest";
import { compileHeader } from "../layout/import/testing";
import { layoutOf } from "../layout/testing";
import { exportLayout } from "./export";

test.each([
  ["c", "u8 a; if (a) u8 b;", /cannot express if/],
  ["c", "u8 a; uleb128 size;", /size: .*variable-length integer/, "size"],
  ["c", "u8 n; u8 items[n]; u8 after;", /items: .*variable size/, "items"],
  ["c", "u8 at; u8 far @ at;", /far: .*@/, "far"],
  ["c", "u8 a; bytes packed[4] via(zlib);", /via\(zlib\)/, "packed"],
  ["c", "u3 odd;", /whole byte/],
  ["python", "struct M { u8 q; }; M m; if (present(m.$parent)) u8 z;", /cannot express the \$parent of another/],
  ["python", "struct M { let p = present($parent); }; M m parent(none);", /cannot express \$parent in a struct/, "p"],
  ["python", "struct M { u8 a[$root.n]; }; u8 n; M m root(none);", /cannot express \$root/, "a"],
  ["python", "f80 wide;", /wide: the Python export cannot express f80/, "wide"],
  ["python", "struct E { u8 link; let v = all[link].link; }; E all[2];", /E\.v: .*may point ahead/, "v"],
  ["typescript", "text(shiftjis) name[4];", /name: .*encoding shiftjis/, "name"],
])("%s refuses %s by name", async (target, text, message, at) => {
  const { error } = exportLayout(await layoutOf(text), target, "a");
  expect(error.message).toMatch(message);
  if (at) expect(text.slice(error.span.from, error.span.to)).toBe(at);
});

test.each(["python", "typescript", "c"])("text from a layout stays inert in %s", (target) => {
  const { layout } = compileHeader("struct größe { int a$b; // one \u202e */ two\u2028three\n int __proto__; };");
  const { code } = exportLayout(layout, target, "x\n*/ injected()");
  expect(code).not.toMatch(/[\u202e\u2028]|^\*\/ injected|\.__proto__\b(?!_)/m);
  if (target !== "python") expect(code).not.toMatch(/^\s*\/\*.*\*\/ (two|injected)/m);
});

test("only the parts of the runtime that a layout uses are written", async () => {
  const { code } = exportLayout(await layoutOf("u8 a;"), "python", "a");
  expect(code).toContain("def uint(");
  expect(code).not.toMatch(/zlib|def uleb128|def crc/);
});
