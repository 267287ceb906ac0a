/** Values that each depend on the one before, such as a running total, in chains longer than the call stack. */
import { Fault, MAX_CHAIN_LINKS } from "../fault";
import type { FieldNode } from "../node";

/** Links followed by plain calls, before the far end is worked out first. */
const LINKS_AT_ONCE = 48;
/** From this depth on, the elements that a chain runs through are worth keeping. */
const LINKS_BEFORE_KEEPING = 6;

/** Values inside one another that are worked out with no node, and so with no detour. */
export const LINKS_DIRECT = 6;

class Detour {
  isDone = false;
  constructor(readonly work: () => unknown) {}
}

function keepElementsAround(node: FieldNode): void {
  let at: FieldNode | undefined = node;
  while (at && at.kind !== "array") at = at.parent;
  at?.keepMany();
}

export class Links {
  direct = 0;
  private depth = 0;
  /** The links that the outermost call has set out to work out first. */
  private taken: Map<string, Detour> | undefined = undefined;

  /**
   * Runs `work`, which finds a computed value, or the element of an array at `index`, and keeps what it finds.
   * Like a pause, a detour may break it off and run it again.
   */
  follow<T>(node: FieldNode, index: number, work: () => T): T {
    if (this.depth >= LINKS_BEFORE_KEEPING) keepElementsAround(node);
    if (this.depth >= LINKS_AT_ONCE) this.detourUnlessDone(`${node.path} ${index}`, work);
    if (this.depth > 0) return this.descend(work);
    try {
      return this.descend(work);
    } catch (error) {
      if (!(error instanceof Detour)) throw error;
      return node.stream.space.clock.unhurried(() => this.takeDetours(error, work));
    } finally {
      this.taken = undefined;
    }
  }

  private detourUnlessDone(key: string, work: () => unknown): void {
    const taken = (this.taken ??= new Map<string, Detour>());
    if (taken.get(key)?.isDone) return;
    if (taken.has(key) || taken.size * LINKS_AT_ONCE > MAX_CHAIN_LINKS) {
      throw new Fault(`values depend on one another in a ring, or past the limit of ${MAX_CHAIN_LINKS} steps`);
    }
    const detour = new Detour(work);
    taken.set(key, detour);
    throw detour;
  }

  private descend<T>(work: () => T): T {
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  private takeDetours<T>(first: Detour, work: () => T): T {
    const pending = [first];
    for (;;) {
      const next = pending.at(-1);
      try {
        if (!next) return this.descend(work);
        this.descend(next.work);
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
}
