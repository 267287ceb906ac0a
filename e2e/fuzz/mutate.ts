/** Seeded mutations of good inputs. `FUZZ_RUNS` and `FUZZ_SEED` make a run longer or different. */

export const runs = (short) => Number(process.env.FUZZ_RUNS ?? short);
export const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** Gives a function from a bound to an integer below it. */
export function seededRandom(seed = SEED) {
  let state = seed;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return Math.floor((((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32) * bound);
  };
}

function mutate(items, random, novelty) {
  let result = items;
  for (let left = 1 + random(4); left > 0; left--) {
    const at = random(result.length + 1);
    const from = random(result.length + 1);
    const [removed, added] = [
      () => [1 + random(8), []],
      () => [0, result.slice(from, from + 1 + random(24))],
      () => [0, novelty()],
      () => ((fresh) => [fresh.length, fresh])(novelty()),
      () => ((fresh) => [fresh.length, fresh])(novelty()),
      () => [random(4) ? 1 : result.length, []],
    ][random(6)]();
    result = [...result.slice(0, at), ...added, ...result.slice(at + removed)];
  }
  return result;
}

const AWKWARD_TEXT = [
  ..."{}[]()<>;:,.=@#$%&*-+/\\'\"\n\t 019xu\0\u202e\ud800é",
  "-1",
  "99999999999999999999",
  "0x7fffffff",
  "1e999",
  "__proto__",
  "constructor",
  "/*",
];
const AWKWARD_BYTES = [
  [0],
  [1],
  [0x7f],
  [0x80],
  [0xff],
  [0, 0, 0, 0],
  [0xff, 0xff, 0xff, 0xff],
  [0xff, 0xff, 0xff, 0x7f],
];

export function mutateText(text, random) {
  return mutate([...text], random, () => [AWKWARD_TEXT[random(AWKWARD_TEXT.length)]]).join("");
}

export function mutateBytes(bytes, random) {
  const novelty = () => (random(2) ? [random(256)] : AWKWARD_BYTES[random(AWKWARD_BYTES.length)]);
  return Uint8Array.from(mutate([...bytes], random, novelty));
}
