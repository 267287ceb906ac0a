import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pasted } from "../../src/notation/testing";
import { COPY_FORMS } from "../../src/notation/write";
import { hexOf } from "../../src/text/testing";
import { seededRandom } from "../fuzz/mutate";
import { scratchFolder, works } from "./tools";

const folder = scratchFolder();

const random = seededRandom(1);
const noise = (length) => Buffer.from(Array.from({ length }, () => random(256)));
const SAMPLES = [
  Buffer.concat([noise(48), Buffer.alloc(80), Buffer.from("it's |q| \\ \r\n\xfb\xffab cd", "latin1")]),
  Buffer.concat([Buffer.alloc(64), noise(3)]),
  Buffer.concat([noise(16), Buffer.alloc(64, 0x11)]),
  Buffer.from("00 11 22 33 44 55 66 77 88 99 aa bb cc dd ee ff  "),
  noise(3000),
  noise(19),
];

function run(command, bytes, context) {
  const [program] = command.split(" ");
  if (!works("sh", "-c", `command -v ${program}`)) context.skip(`${program} is not installed`);
  writeFileSync(join(folder, "a"), bytes);
  return execFileSync("sh", ["-c", command], { cwd: folder, encoding: "utf8", env: { ...process.env, LC_ALL: "C" } });
}

test.for([
  ...["", "-a", "-u", "-g1", "-g4", "-g0", "-c8", "-c32", "-b", "-e", "-p", "-i", "-o 4096"].map(
    (flags) => `xxd ${flags} a`,
  ),
  ...["", "-C", "-v", "-x", "-b", "-c", "-o"].map((flags) => `hexdump ${flags} a`),
  ...[
    "",
    "-x",
    "-b",
    "-c",
    "-t x1",
    "-t x4",
    "-t u1",
    "-t d1",
    "-Ax -t x1z",
    "-Ad -t x1",
    "-Ax -t x2z",
    "-An -v -t x1",
  ].map((flags) => `od ${flags} a`),
  "base64 a",
  "objdump -s -b binary a",
  "objcopy -I binary -O ihex --change-addresses 0x800fff0 a b && cat b",
  "objcopy -I binary -O srec --change-addresses 0x800fff0 a b && cat b",
  `python3 -c "print(open('a', 'rb').read())"`,
])("the output of %s pastes as its input", (command, context) => {
  for (const bytes of SAMPLES) {
    const text = run(command, bytes, context);
    expect(pasted(text).split(" or "), text.slice(0, 400)).toContain(hexOf(bytes));
  }
  expect(pasted(run(command, SAMPLES[0], context))).toBe(hexOf(SAMPLES[0]));
});

const LOG_PREFIXES = [
  (row) => `[ ${98 + row}.${100_000 + row * 37}] probe: `,
  (row) => `Dec  4 03:11:2${row % 10} box sh[412]: `,
  () => "05-01 12:00:00.336  1234  5678 D Tag  : ",
  () => "> ",
];

test.for([
  "xxd a",
  "xxd -e a",
  "hexdump -C a",
  "hexdump a",
  "od -c a",
  "od -t u1 a",
  "od -Ax -t x1z a",
  "objdump -s -b binary a",
])("the output of %s pastes from a log", (command, context) => {
  const bytes = SAMPLES[0].subarray(0, 144);
  const lines = run(command, bytes, context).trimEnd().split("\n");
  for (const prefix of LOG_PREFIXES) {
    expect(pasted(lines.map((line, row) => prefix(row) + line).join("\n"))).toBe(hexOf(bytes));
  }
});

test.for([
  ["xxd", "xxd a"],
  ["hexdump", "hexdump -Cv a"],
])("Copy as %s writes what the tool writes", ([id, command], context) => {
  const { write } = COPY_FORMS.find((form) => form.id === id);
  for (const bytes of SAMPLES) expect(write(bytes, 0)).toBe(run(command, bytes, context));
});

test("Python reads the Python form back", (context) => {
  const bytes = Buffer.from([...Array(256).keys()]);
  const literal = COPY_FORMS.find((form) => form.id === "python").write(bytes, 0);
  expect(run(`python3 -c "import ast; print(ast.literal_eval(open('a').read()).hex())"`, literal, context).trim()).toBe(
    hexOf(bytes),
  );
});
