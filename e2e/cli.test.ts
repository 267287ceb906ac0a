import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { scratchFolder } from "./conformance/tools";
import { byteloupe, PROGRAM } from "./program";

const cwd = scratchFolder();
const at = (name) => join(cwd, name);
const hexOf = (name) => fs.readFileSync(at(name), "hex");
/** The words of `line` hold no spaces. */
const run = (line, options) => byteloupe(line.split(" "), { cwd, ...options });
const start = (line) => spawn(process.execPath, [PROGRAM, ...line.split(" ")], { cwd });

const LAYOUT = "struct Item { u8 id; }; i8 level; char name[4]; u8 count; Item items[count];";
const BYTES = Buffer.from("01" + "61626364" + "02" + "0708", "hex");
const VALUES = '{"level":1,"name":"abcd","count":2,"items":[{"id":7},{"id":8}]}\n';
const FILES = {
  "a.loupe": LAYOUT,
  "WINDOWS.LOUPE": Buffer.from(`\ufeff${LAYOUT.replaceAll("; ", ";\r\n")}`, "utf16le"),
  "wrong.loupe": "u8 a;\n  u88x b;",
  "a.bin": BYTES,
  "cut.bin": BYTES.subarray(0, -1),
  "long.bin": Buffer.concat([BYTES, BYTES]),
  "wrong.json": '{\n  "level": 1,\n}',
  empty: "",
};
for (const [name, content] of Object.entries(FILES)) fs.writeFileSync(at(name), content);
fs.mkdirSync(at("folder"));

function sparseFile(name, size) {
  fs.writeFileSync(at(name), BYTES);
  fs.truncateSync(at(name), size);
}

test.each([
  ["decode a.bin --layout a.loupe --format json", VALUES],
  ["decode a.bin WINDOWS.LOUPE --format=JSON", VALUES],
  ["decode a.bin a.loupe --path items[-1].id --path items[2] --path items[0x0] --format json", '8\nnull\n{"id":7}\n'],
  ["decode a.bin a.loupe --path level", "level = 1  (i8 at 0x0, 1 byte)\n"],
  ["decode a.bin a.loupe --format csv", "id\r\n7\r\n8\r\n"],
  ["decode cut.bin a.loupe --path name --format json", '"abcd"\n'],
  ["decode a.bin a.loupe --path items[*].id --format json", "7\n8\n"],
  ["decode a.bin a.loupe --path items[1:].id", "items[1].id = 8  (u8 at 0x7, 1 byte)\n"],
  ["decode a.bin a.loupe --where id>7 --format csv", "id\r\n8\r\n"],
  ["diff cut.bin cut.bin a.loupe --format json", "[]\n"],
  ["check long.bin a.loupe --format json", '{"layout":"a.loupe","size":16,"unclaimed":8,"problems":[]}\n'],
  ["find long.bin --hex 0708", "6\t0x6\t2 bytes\n14\t0xE\t2 bytes\n"],
  ["find a.bin --value -5", ""],
  ["find empty --hex 00", ""],
  ["text empty", ""],
])("%s is clean", (line, stdout) => {
  expect(run(line)).toMatchObject({ status: 0, stdout, stderr: "" });
});

test("a file with problems exits with 1, and what could be decoded is printed", () => {
  const stderr = expect.stringMatching(/^items.* at 0x\d: /);
  expect(run("decode cut.bin a.loupe")).toMatchObject({ status: 1, stdout: expect.stringContaining("id = 7"), stderr });
  const { status, stdout } = run("check empty a.loupe --format json");
  expect([status, JSON.parse(stdout).problems]).toEqual([
    1,
    [{ path: "level", offset: 0, message: expect.any(String) }],
  ]);
});

test.each([
  ["text", "level: 1 → 2\nfile: added 09 at 0x8  (bytes that no field claims)\n"],
  ["csv", "path,before,after,note\r\nlevel,1,2,\r\n,,09 at 0x8,bytes that no field claims\r\n"],
  [
    "json",
    '[{"path":"level","before":1,"after":2},\n{"path":"","before":null,"after":"09","note":"bytes that no field claims","offsetAfter":8}]\n',
  ],
])("diff lists values and bare bytes as %s", (format, stdout) => {
  const input = Buffer.of(2, ...BYTES.subarray(1), 9);
  expect(run(`diff a.bin - a.loupe --format ${format}`, { input })).toMatchObject({ status: 1, stdout, stderr: "" });
});

test("diff says which file could not be read to its end", () => {
  const stderr = expect.stringMatching(/^warning: cut.bin: items at 0x6: /);
  expect(run("diff a.bin cut.bin a.loupe")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^items\[1]: removed/),
    stderr,
  });
});

test("the tree shows times and addresses", () => {
  fs.writeFileSync(at("meant.loupe"), "u32be when [[time(unix)]]; u32be host [[ipv4]];");
  const { stdout } = run("decode - meant.loupe", { input: Buffer.from("6553f100c0a80001", "hex") });
  expect(stdout).toMatch(/^when = 2023-11-14.22:13:20.* = 1700000000 .*\nhost = 192.168.0.1 /);
});

test("a mistyped path is absent, with a warning", () => {
  const stderr = "warning: levle: no such field. Did you mean level?\n";
  expect(run("decode a.bin a.loupe --path levle --format json")).toMatchObject({ status: 0, stdout: "null\n", stderr });
});

test.each([
  ["decod a.bin", 2, "Did you mean decode?"],
  ["decode", 2, "missing required argument"],
  ["decode a.bin", 2, "No preset matches"],
  ["decode missing", 2, "missing: no such file"],
  ["decode \x1b[2J", 2, "\\x1B[2J: no such file"],
  ["decode folder", 2, "folder: it is a folder"],
  ["decode a.bin bmpp", 2, "Did you mean bmp?"],
  ["decode a.bin wrong.loupe", 2, "wrong.loupe:2:3: "],
  ["decode a.bin a.loupe --struct <I", 2, "one argument too many"],
  ["decode a.bin --struct <Z", 2, "--struct:1:2: "],
  ["decode a.bin a.loupe --path items[", 2, "is not a path"],
  ["decode a.bin a.loupe --where id>1&&levle>0", 2, "--where:1:7: There is no field levle. Did you mean level?"],
  ["decode a.bin a.loupe --where id>", 2, "--where:1:4: "],
  ["decode a.bin a.loupe --where id>1 --where id<9", 2, "join conditions with &&"],
  ["decode a.bin a.loupe --path level --where it>0", 2, "--where needs an array"],
  ["diff a.bin missing a.loupe", 2, "missing: no such file"],
  ["decode - --layout -", 2, "Only one input"],
  ["find a.bin --hex 00 --text a", 2, "exactly one of"],
  ["set a.bin a.loupe level=1", 2, "--output"],
  ["set a.bin --layout a.loupe level -o no", 2, "is not PATH=VALUE"],
  ["set a.bin a.loupe items[=1 -o no", 2, "is not a path"],
  ["set a.bin a.loupe level=1 -o folder", 2, "folder: it is a folder"],
  ["set a.bin a.loupe name=x level=500 -o no", 1, "500 does not fit i8"],
  ["new a.loupe --from wrong.json -o no", 1, "at line 3, column 1"],
])("%j exits with %i, prints nothing and writes nothing", (line, status, message) => {
  expect(run(line)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(fs.existsSync(at("no"))).toBe(false);
});

test("JSON values may hold NaN and Infinity as Python writes them", () => {
  expect(run("new --dtype >f2 --from - --output floats", { input: "[NaN, -Infinity]" }).status).toBe(0);
  expect(hexOf("floats")).toBe("7e00fc00");
});

test("set allows a problem that a later edit of the same command mends", () => {
  fs.writeFileSync(at("pairs.loupe"), "u8 count where (it % 2 == 0); u8 xs[count];");
  fs.writeFileSync(at("pairs"), Buffer.of(2, 7, 8));
  const both = run("set pairs pairs.loupe xs[+]=1 xs[+]=2 -o paired");
  expect([both.status, both.stderr.includes("warning"), hexOf("paired")]).toEqual([0, false, "0407080102"]);
  const odd = run("set pairs pairs.loupe xs[+]=1 xs[0]=2 -o odd");
  expect([odd.status, fs.existsSync(at("odd"))]).toEqual([1, false]);
  expect(odd.stderr).toContain("count would have a problem");
});

describe("--output", () => {
  test.each([
    ["level=-5 name=a=b", "fb613d6200020708"],
    ['items[+]={"id":9} --remove items[0]', "0161626364020809"],
    ["--remove items[1]", "01616263640107"],
    ["--remove items[1] --no-repair", "01616263640207"],
  ])("holds the result of %s", (changes, wanted) => {
    expect(run(`set a.bin a.loupe ${changes} --output out`)).toMatchObject({ status: 0, stdout: "" });
    expect(hexOf("out")).toBe(wanted);
  });

  test.skipIf(process.platform === "win32")("may be the input, and keeps its link and mode", () => {
    fs.writeFileSync(at("own"), BYTES, { mode: 0o600 });
    fs.symlinkSync("own", at("link"));
    expect(run("set link a.loupe items[+]={} --output link").status).toBe(0);
    expect([hexOf("own"), fs.statSync(at("own")).mode & 0o777]).toEqual(["016162636403070800", 0o600]);
    expect(fs.lstatSync(at("link")).isSymbolicLink()).toBe(true);
  });

  describe.skipIf(process.platform === "win32")("on POSIX", () => {
    const EDITED = "0561626364020708";

    test.each([
      ["/dev/stdout", 1],
      ["/dev/stderr", 2],
      ["/dev/fd/3", 3],
      ["-", 1],
    ])("%s appends to a file that was opened for that", (output, descriptor) => {
      fs.writeFileSync(at("log"), "old");
      const log = fs.openSync(at("log"), "a");
      const stdio = ["ignore", "ignore", "ignore", "ignore"].with(descriptor, log);
      expect(run(`set a.bin a.loupe level=5 -o ${output}`, { stdio }).status).toBe(0);
      fs.closeSync(log);
      expect(hexOf("log")).toBe(`6f6c64${EDITED}`);
    });

    test("creates the target of a chain of links that dangles", () => {
      fs.mkdirSync(at("deep/er"), { recursive: true });
      fs.symlinkSync("deep/er", at("short"));
      fs.symlinkSync("short/../second", at("first"));
      fs.symlinkSync("target", at("deep/second"));
      expect(run("set a.bin a.loupe level=5 -o first").status).toBe(0);
      expect([fs.readlinkSync(at("first")), hexOf("deep/target")]).toEqual(["short/../second", EDITED]);
    });

    test.each([
      ["circle", "circle", "circle: its symbolic links go round in a circle\n"],
      ["astray", "absent/target", "astray: no such file or folder\n"],
    ])("leaves the link %s as it is", (name, target, stderr) => {
      fs.symlinkSync(target, at(name));
      expect(run(`set a.bin a.loupe level=5 -o ${name}`)).toMatchObject({ status: 2, stderr });
      expect(fs.readlinkSync(at(name))).toBe(target);
    });

    test("warns that other hard links keep the old bytes", () => {
      fs.writeFileSync(at("one"), BYTES);
      fs.linkSync(at("one"), at("two"));
      expect(run("set one a.loupe level=5 -o one")).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(/^warning: .*hard links/),
      });
      expect([hexOf("one"), hexOf("two")]).toEqual([EDITED, BYTES.toString("hex")]);
    });
  });

  test.skipIf(process.platform !== "linux")("replaces its input where, as on Windows, an open file cannot be", () => {
    const asWindows = `
      const fs = require("node:fs");
      const { rename } = fs.promises;
      fs.promises.rename = async (from, to) => {
        const open = fs.readdirSync("/proc/self/fd").map((each) => "/proc/self/fd/" + each).filter(fs.existsSync);
        const held = open.map((each) => fs.readlinkSync(each)).filter((path) => path === from || path === to);
        console.log(held.length + " open");
        return rename(from, to);
      };
      require("node:module").syncBuiltinESMExports();`;
    fs.writeFileSync(at("windows.cjs"), asWindows);
    fs.writeFileSync(at("busy"), BYTES);
    const env = { ...process.env, NODE_OPTIONS: "--require ./windows.cjs" };
    expect(run("set busy a.loupe level=5 -o busy", { env })).toMatchObject({ status: 0, stdout: "0 open\n" });
    expect(hexOf("busy")).toBe("0561626364020708");
  });

  test("may be standard output, as the input may be standard input", () => {
    expect(run("new a.loupe --from - --output -", { input: VALUES, encoding: "latin1" }).stdout).toBe(
      BYTES.toString("latin1"),
    );
  });

  test("keeps long runs of zeros, at the end too", () => {
    sparseFile("zeros", 12 * 2 ** 20);
    expect(run("set zeros a.loupe level=1 --output copy").status).toBe(0);
    expect(fs.readFileSync(at("copy")).equals(fs.readFileSync(at("zeros")))).toBe(true);
  });

  test.skipIf(process.platform === "win32")("leaves nothing behind when the program is interrupted", async () => {
    sparseFile("huge", 2 ** 36);
    const child = start("set huge a.loupe level=2 --output folder/huge");
    await vi.waitUntil(() => fs.readdirSync(at("folder")).length > 0, { timeout: 60_000 });
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(fs.readdirSync(at("folder"))).toEqual([]);
  });
});

test.each([
  "decode large --dtype u1",
  "decode large --dtype u1 --path records[*] --where it<9 --format json",
  "decode large --dtype u1 --path records[1:] --format csv",
  "diff a.bin large --dtype u1",
  "find large --hex 00",
  "text large --encoding latin1",
  "set large a.loupe level=2 -o -",
])("a closed pipe ends %s quietly", async (line) => {
  sparseFile("large", 2 ** 26);
  const child = start(line);
  const [stderr, exit] = [text(child.stderr), once(child, "exit")];
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect([await stderr, await exit]).toEqual(["", [line.startsWith("diff") ? 1 : 0, null]]);
});
