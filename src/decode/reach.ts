/** Questions about all that a type may contain, which let a walk pass over whole arrays. */
import { partsWithin, type Part } from "../layout/walk";

/** The same function, which works out its answer for each thing only once. */
export function remembered<Thing extends object, Answer>(find: (thing: Thing) => Answer): (thing: Thing) => Answer {
  const known = new WeakMap<Thing, Answer>();
  return (thing) => {
    let answer = known.get(thing);
    if (answer === undefined) known.set(thing, (answer = find(thing)));
    return answer;
  };
}

/** Gives a function that tells whether a part is, or may contain, one that passes the test. */
export function containing(test: (part: Part) => boolean): (part: Part) => boolean {
  return remembered((part) => [...partsWithin(part)].some(test));
}
