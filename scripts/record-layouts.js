/** A struct's layout as clang gives it and as our model has it: its `$size`, and each member's offset by path, in bits. */
import { spawnSync } from "node:child_process";

/** Maps each of the type names that `source` defines to its layout. Undefined if `source` itself has an error. */
export function clangLayouts(source, names, flags, onError = () => {}) {
  const probes = names.map(
    (name, index) => `struct probe${index} { ${name} it; }; char size${index}[sizeof(struct probe${index})];\n`,
  );
  const input = `${source}\n#pragma pack()\n#line 1 "probes"\n${probes.join("")}`;
  const dumping = ["-w", "-fsyntax-only", "-ferror-limit=0", "-Xclang", "-fdump-record-layouts", "-"];
  const { stdout, stderr } = spawnSync("clang", [...flags, ...dumping], {
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (/^(?!probes:).*error:/m.test(stderr)) return void onError(stderr);
  const failed = new Set(Array.from(stderr.matchAll(/^probes:(\d+):\d+: error/gm), ([, line]) => line - 1));
  const layouts = new Map();
  for (const dump of stdout.split("*** Dumping AST Record Layout")) {
    const index = /\| struct probe(\d+)\b/.exec(dump)?.[1];
    if (index !== undefined && !failed.has(Number(index))) layouts.set(names[index], readDump(dump));
  }
  return layouts;
}

function readDump(dump) {
  const layout = { $size: 8 * /sizeof=(\d+)/.exec(dump)[1] };
  const names = [];
  for (const [, bytes, bit = 0, indent, rest] of dump.matchAll(/^ *(\d+)(?::(\d*)-\d*)? \| {5}( *)(.*)$/gm)) {
    const name = rest.includes("(base)") ? "" : /\w*$/.exec(rest.replace(/ \(empty\)$/, ""))[0];
    names.splice(indent.length / 2, Infinity, name);
    if (name) layout[names.filter(Boolean).join(".")] = 8 * bytes + Number(bit);
  }
  return layout;
}

/** `sizes` is the module `src/layout/constant.ts`. */
export function modelLayout({ root }, sizes) {
  const { element } = root.members[0].type;
  const layout = {};
  function add({ members, isUnion }, base, prefix) {
    let end = 0;
    for (const member of members) {
      const start = isUnion ? 0 : end;
      end = sizes.bitsAfter(member, start);
      if (member.kind !== "field") continue;
      if (!member.anonymous) layout[prefix + member.name] = base + start;
      // Libraries name the members of `in6_addr` and the like each in their own way.
      if (member.type.kind === "struct" && member.type.def.span?.file !== "<built in>")
        add(member.type.def, base + start, member.anonymous ? prefix : `${prefix}${member.name}.`);
    }
  }
  if (element.kind === "struct") add(element.def, 0, "");
  return { $size: sizes.fixedBits(element), ...layout };
}
