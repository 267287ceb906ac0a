/** Runs the presets on bytes, for tests. */
import { expect } from "vitest";
import { detect } from "../api/layout";
import { memorySource } from "../bytes/source";
import { evaluate } from "../decode/program/expressions";
import { jsonOf } from "../inspect/json";
import { Survey } from "../decode/problems/survey";
import { Tree } from "../decode/tree/tree";
import { Walk } from "../decode/walk";
import { changedSource } from "../document/source";
import { planEdit } from "../edit/plan/plan";
import { requestFrom } from "../edit/testing";
import { compileLayout } from "../layout/compile";
import { presetSample, presetText } from "./presets";

const layouts = new Map();

export async function presetLayout(id) {
  if (!layouts.has(id)) {
    layouts.set(id, (await compileLayout({ language: "loupe", text: await presetText(id) }, presetText)).layout);
  }
  return layouts.get(id);
}

export const sampleOf = async (id) => (await presetSample(id)).bytes;

const treeOf = async (id, bytes) => new Tree(await presetLayout(id), memorySource(bytes));
const plain = (node) => JSON.parse([...jsonOf(node)].join(""));

export const detected = (bytes) => detect(memorySource(bytes));

export async function examined(id, bytes) {
  const { root } = await treeOf(id, bytes);
  const survey = new Survey(root).run();
  return { value: plain(root), problems: survey.problems, unclaimed: survey.unclaimed() };
}

/** The paths of structs whose summary has no value, among the last elements of each array. */
function faultySummaries(root) {
  const faulty = [];
  const enter = (node) => {
    const summary = node.kind === "struct" && node.type.def.summary;
    try {
      if (summary && evaluate(summary, { struct: node, visible: Infinity }) === null) faulty.push(node.path);
    } catch (error) {
      faulty.push(`${node.path}: ${error.message}`);
    }
    if (node.kind === "array") return Math.max(0, node.count() - 100);
    return node.kind === "struct" ? 0 : undefined;
  };
  new Walk(root, { enter, leave() {} }).run();
  return faulty;
}

/** The values of a file that must have no problem, and that detection must not take for something else. */
export async function decoded(id, bytes) {
  const { value, problems } = await examined(id, bytes);
  expect(problems.slice(0, 3).map(({ path, message }) => `${path}: ${message}`)).toEqual([]);
  expect(faultySummaries((await treeOf(id, bytes)).root).slice(0, 3)).toEqual([]);
  expect(await detected(bytes)).toBe((await presetLayout(id)).matches.length > 0 ? id : undefined);
  return value;
}

/**
 * The bytes after each edit in turn: each is written as `requestFrom` takes it.
 * The result must have no problem.
 */
export async function edited(id, bytes, ...assignments) {
  let result = bytes;
  for (const assignment of assignments) {
    const tree = await treeOf(id, result);
    const { changes } = await planEdit(tree, requestFrom(assignment), {});
    const changed = changedSource(tree.source, changes);
    result = Buffer.from(changed.read(0, changed.size));
  }
  await decoded(id, result);
  return result;
}

export const valueAt = async (id, bytes, path) => plain((await treeOf(id, bytes)).nodeAt(path));

/** Every leaf of a decoded value, with its path. */
export function valuesIn(value, path = "") {
  if (typeof value !== "object") return [[path, value]];
  return Object.entries(value).flatMap(([key, member]) =>
    valuesIn(member, Array.isArray(value) ? `${path}[${key}]` : path ? `${path}.${key}` : key),
  );
}
