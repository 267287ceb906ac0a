import { expect, test } from "vitest";
import { assembleLayouts, exportedFile, isCollection, languageOfFile, readCollection } from "./layout-files";

const assemble = (files) => assembleLayouts(Object.entries(files).map(([name, text]) => ({ name, text })));

test("a file's extension gives its language, in any letter case", () => {
  expect(["a.loupe", "A.H", "b.KSY", "a.bin", "h"].map(languageOfFile)).toEqual([
    "loupe",
    "c",
    "ksy",
    undefined,
    undefined,
  ]);
  expect(
    ["a.byteloupe.json", "a.byteloupe (2).json", "a.json"].map((name) => isCollection({ name, text: "{}" })),
  ).toEqual([true, true, false]);
});

test("files that a layout imports, directly or not, go with it under the names that it uses", () => {
  const [mesh, point] = ["import point;", "struct P { u8 x; };"];
  expect(assemble({ "Point.loupe": point, "mesh.loupe": mesh, "scene.loupe": 'import "parts/mesh.loupe";' })).toEqual([
    {
      name: "scene.loupe",
      source: { language: "loupe", text: expect.any(String), imports: { "parts/mesh.loupe": mesh, point } },
    },
  ]);
});

test("includes and Kaitai imports are followed too", () => {
  const [header] = assemble({
    "types.h": "T",
    "io.h": "I",
    "main.h": '#include "inc/types.h"\n# include <io.h>\n#include <stdint.h>',
  });
  expect(header.source.imports).toEqual({ "inc/types.h": "T", "io.h": "I" });
  const [kaitai] = assemble({ "vlq.ksy": "V", "a.ksy": "meta:\n  imports:\n    - /common/vlq\nseq: []" });
  expect(kaitai.source.imports).toEqual({ "/common/vlq": "V" });
});

test("unrelated files are layouts of their own, and a ring of includes is one", () => {
  expect(assemble({ "a.loupe": "u8 a;", "b.h": "int b;" }).map(({ name }) => name)).toEqual(["a.loupe", "b.h"]);
  expect(assemble({ "a.h": '#include "b.h"', "b.h": '#include "a.h"' }).map(({ name }) => name)).toEqual(["a.h"]);
});

test("an export is plain text unless that would lose a choice or an import", () => {
  expect(exportedFile({ name: "x", source: { language: "c", text: "int x;" } })).toEqual({
    name: "x.h",
    text: "int x;",
  });
  const layout = {
    name: "x",
    source: { language: "c", text: "int x;", endian: "big", abi: "i386", imports: { "y.h": "" } },
  };
  expect(exportedFile(layout).name).toBe("x.byteloupe.json");
  expect(readCollection(exportedFile(layout))).toEqual([layout]);
});

test.each([
  ["{", "x.json cannot be imported"],
  ["null", "holds no layouts"],
  ['{"format":"byteloupe-layouts","version":2,"layouts":[]}', "newer Byteloupe"],
  ['{"format":"byteloupe-layouts","version":1,"layouts":[{"name":"a"}]}', "layout 1 has no name or no text"],
  ['{"format":"byteloupe-layouts","version":1,"layouts":[{"name":"a","text":"","endian":1}]}', "endian is not text"],
])("the collection %s is refused", (text, reason) => {
  expect(() => readCollection({ name: "x.json", text })).toThrow(reason);
});
