/** Questions about all that a type may contain, which let a walk pass over whole arrays. */
import { partsWithin, type Part } from "../layout/walk";

/** The same function, which works out its answer for each thing only once. */
export function remembered<Thing extends object, Answer>(find: (thing: Thing) => Answer): (thing: Thing) => Answer {
  const known = new WeakMap<Thing, { answer: Answer }>();
  return (thing) => {
    let entry = known.get(thing);
    if (entry === undefined) known.set(thing, (entry = { answer: find(thing) }));
    return entry.answer;
  };
}

/** Gives a function that tells whether a part is, or may contain, one that passes the test. */
export function containing(test: (part: Part) => boolean): (part: Part) => boolean {
  return remembered((part) => [...partsWithin(part)].some(test));
}
