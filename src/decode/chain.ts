/** Values that each depend on the one before, such as a running total, in chains longer than the call stack. */
import { Fault } from "./fault";
import { MAX_CHAIN_LINKS } from "./limits";
import type { FieldNode } from "./node";

/** Links followed by plain calls, before the far end is worked out first. */
const LINKS_AT_ONCE = 48;
/** From this depth on, the elements that a chain runs through are worth keeping. */
const LINKS_BEFORE_KEEPING = 6;

class Detour {
  isDone = false;
  constructor(readonly work: () => unknown) {}
}

let depth = 0;
/** The links that the outermost call has set out to work out first. */
const taken = new Map<string, Detour>();

function keepElementsAround(node: FieldNode): void {
  let at: FieldNode | undefined = node;
  while (at && at.kind !== "array") at = at.parent;
  at?.keepMany();
}

function descend<T>(work: () => T): T {
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}

function takeDetours<T>(first: Detour, work: () => T): T {
  const pending = [first];
  for (;;) {
    const next = pending.at(-1);
    try {
      if (!next) return descend(work);
      descend(next.work);
    } catch (error) {
      if (error instanceof Detour) pending.push(error);
      // A fault is met again by what needs the link.
      else if (!next || !(error instanceof Fault)) throw error;
    }
    if (!next || next !== pending.at(-1)) continue;
    next.isDone = true;
    pending.pop();
  }
}

/**
 * Runs `work`, which finds a computed value, or the element of an array at `index`, and keeps what it finds.
 * Like a pause, a detour may break it off and run it again.
 */
export function asLink<T>(node: FieldNode, index: number, work: () => T): T {
  if (depth >= LINKS_BEFORE_KEEPING) keepElementsAround(node);
  if (depth >= LINKS_AT_ONCE) {
    const key = `${node.path} ${index}`;
    if (taken.get(key)?.isDone) return descend(work);
    if (taken.has(key) || taken.size * LINKS_AT_ONCE > MAX_CHAIN_LINKS) {
      throw new Fault(`values depend on one another in a ring, or past the limit of ${MAX_CHAIN_LINKS} steps`);
    }
    const detour = new Detour(work);
    taken.set(key, detour);
    throw detour;
  }
  if (depth > 0) return descend(work);
  try {
    return descend(work);
  } catch (error) {
    if (!(error instanceof Detour)) throw error;
    return node.stream.space.clock.unhurried(() => takeDetours(error, work));
  } finally {
    if (taken.size > 0) taken.clear();
  }
}
