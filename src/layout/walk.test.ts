import { expect, test } from "vitest";
import { layoutOf } from "./testing";
import { partsWithin, structUses } from "./walk";

const rolesIn = (def) => structUses(def).map(({ role, expr }) => `${role} ${expr.name ?? expr.value ?? expr.kind}`);

test("each expression of a .loupe struct is found once, with its role", async () => {
  const { root } = await layoutOf(`
    struct P(k) { u8 x[k]; };
    u8 a; u8 b; u8 c;
    let d = a;
    if (b) { bytes e[c] via(xor(a)); } else { skip(c); }
    switch (c) { case 5: P(d) f[a] @ b; default: u8 g = c; }
    u8 h == b;
    u8 i[] until(a);`);
  expect(rolesIn(root)).toEqual([
    ...["computed a", "selector b", "size c", "key a", "padding c", "selector c", "case 5"],
    ...["count a", "argument d", "offset b", "derived c", "equals b", "end a"],
  ]);
});

test("the traversal goes into a choice's arms and into instances", async () => {
  const { root } = await layoutOf(
    `meta: {id: sample}
seq:
  - {id: a, type: u1}
  - {id: b, type: u1}
  - {id: c, size: b, type: {switch-on: a, cases: {7: inner}}}
instances: {d: {pos: b, type: u1, if: a == 1}}
types: {inner: {seq: [{id: e, type: u1}, {id: again, type: inner, if: e == 1}]}}`,
    { language: "ksy" },
  );
  expect(new Set(rolesIn(root))).toEqual(
    new Set(["selector a", "case 7", "size b", "offset b", "stream stream", "selector binary"]),
  );
  const names = [...partsWithin({ kind: "struct", def: root, args: [] })].flatMap((part) => part.name ?? []);
  expect(new Set(names)).toEqual(new Set(["a", "again", "b", "c", "d", "e"]));
});
