/**
 * Edits of each kind on every preset's files, with each one that is accepted without a warning put to an outside reader.
 * `FUZZ_COUNTS=1` prints the counts, and `FUZZ_KEEP=FOLDER` keeps the files and the complaints.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";
import { memorySource } from "../../src/bytes/source";
import { problemsIn } from "../../src/decode/testing";
import { Tree } from "../../src/decode/tree/tree";
import { changedSource } from "../../src/document/source";
import { planEdit } from "../../src/edit/plan/plan";
import { EditRefused } from "../../src/edit/request";
import { PRESETS } from "../../src/formats/presets";
import { presetLayout, sampleOf } from "../../src/formats/testing";
import { pythonWith, testWith } from "../conformance/presets/tools";
import { output, scratchFolder } from "../conformance/tools";
import { EXPECTED } from "./judged/expected";
import { SOURCES } from "./judged/files";
import { editsFor, KINDS } from "./judged/requests";
import { runs } from "./mutate";

const JUDGES = fileURLToPath(new URL("judged/judges.py", import.meta.url));
const EDITS_OF_A_KIND = runs(24);
const OUTCOMES = ["sound", "excused", "gap", "damaged", "warned", "refused"];
const scratch = process.env.FUZZ_KEEP ?? scratchFolder();
const counts = {};

afterAll(() => {
  if (!process.env.FUZZ_COUNTS) return;
  console.log(`Each cell is ${OUTCOMES.join("/")}`);
  console.table(counts);
});

async function filesOf(id, folder) {
  const files = [];
  for (const [name, make] of Object.entries({ sample: () => sampleOf(id), ...SOURCES[id].files })) {
    const [path, bytes] = [join(folder, `${name}.${id}`), await make()];
    const tree = new Tree(await presetLayout(id), memorySource(bytes));
    expect(problemsIn(tree), path).toEqual([]);
    writeFileSync(path, bytes);
    files.push({ name, path, tree });
  }
  return files;
}

/** Gives the new bytes, or why they are not for the judge. */
async function attempt({ file: { tree }, request }) {
  try {
    const { changes, warnings } = await planEdit(tree, request);
    const source = changedSource(tree.source, changes);
    return warnings.length > 0 ? "warned" : source.read(0, source.size);
  } catch (error) {
    if (error instanceof EditRefused) return "refused";
    throw new Error(`${JSON.stringify(request)} threw`, { cause: error });
  }
}

/** The reader must take the file, find all but one of its parts as they were, and find new text where it saw the old. */
function complaintAbout({ request, old }, before, { complaint, parts }) {
  if (complaint !== undefined) return complaint;
  const left = [...parts];
  const lost = before.filter((part) => !left.includes(part) || left.splice(left.indexOf(part), 1).length === 0);
  if (lost.length > 1) return `${lost.length} parts changed: ${lost.map((part) => part.slice(0, 60)).join(" | ")}`;
  const isReplaced = old?.length >= 6 && lost[0]?.includes(old) && /^[\w .]*$/.test(request.value);
  if (isReplaced && !parts.some((part) => part.includes(request.value.trim())))
    return `the new value is not read: ${left.join(" | ").slice(0, 200)}`;
  return undefined;
}

function commandFor(id, { file, request: { kind, path, value } }) {
  const edit = { set: `'${path}=${value}'`, insert: `'${path}[+]={}'`, remove: `--remove '${path}'` }[kind];
  return edit ? `byteloupe set ${file.path} --layout ${id} ${edit} -o out` : `duplicate ${path} in ${file.path}`;
}

for (const { id } of PRESETS) {
  const tools = ["python3", ...SOURCES[id].tools];
  testWith(tools, `${id}: an outside reader takes every edit that is accepted without a warning`, async () => {
    const folder = join(scratch, id);
    mkdirSync(folder, { recursive: true });
    const files = await filesOf(id, folder);
    const all = files.flatMap((file) => editsFor(file.name, file.tree.root).map((edit) => ({ ...edit, file })));
    all.sort((a, b) => a.rank - b.rank);
    const edits = KINDS.flatMap((kind) => all.filter((edit) => edit.kind === kind).slice(0, EDITS_OF_A_KIND));
    for (const [index, edit] of edits.entries()) {
      const result = await attempt(edit);
      if (typeof result === "string") edit.outcome = result;
      else writeFileSync((edit.path = join(folder, `${edit.file.name}-${index}.${id}`)), result);
    }

    const accepted = edits.filter(({ outcome }) => !outcome);
    const python = pythonWith(tools.find((tool) => tool === "PIL" || tool === "numpy") ?? "io");
    const verdicts = JSON.parse(output(python, [JUDGES, id, ...[...files, ...accepted].map(({ path }) => path)]));
    const originals = verdicts.splice(0, files.length);
    expect(originals.flatMap(({ complaint }) => complaint ?? [])).toEqual([]);
    const { least, excused = {}, gaps = {} } = EXPECTED[id];
    for (const [index, edit] of accepted.entries()) {
      const complaint = complaintAbout(edit, originals[files.indexOf(edit.file)].parts, verdicts[index]);
      const charge = `${edit.kind} ${edit.sort}: ${complaint}`.replaceAll("\n", " ");
      const isIn = (table) => Object.values(table).some((pattern) => pattern.test(charge));
      if (complaint === undefined) edit.outcome = "sound";
      else if (!complaint.startsWith("framing") && isIn(excused)) edit.outcome = "excused";
      else edit.outcome = isIn(gaps) ? "gap" : "damaged";
      edit.story = `${charge}\n    ${commandFor(id, edit)}\n`;
    }

    const count = (kind, outcome) => edits.filter((edit) => edit.kind === kind && edit.outcome === outcome).length;
    counts[id] = Object.fromEntries(KINDS.map((kind) => [kind, OUTCOMES.map((each) => count(kind, each)).join("/")]));
    const stories = (outcome) => edits.filter((edit) => edit.outcome === outcome).map(({ story }) => story);
    for (const outcome of ["excused", "gap", "damaged"])
      writeFileSync(join(folder, `${outcome}.txt`), stories(outcome).join(""));
    expect(stories("damaged")).toEqual([]);
    for (const [index, kind] of KINDS.entries())
      expect(count(kind, "sound"), `sound edits of the kind ${kind}`).toBeGreaterThanOrEqual(least[index]);
  });
}
