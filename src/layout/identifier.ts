/** Names that are safe to write into layout text and generated code. */

const LONGEST = 100;

/** ASCII letters, digits and `_`, with no digit first. Accents are dropped, and each run of the rest becomes `_`. */
export function identifier(name: string): string {
  const plain = name.slice(0, LONGEST).normalize("NFKD").replace(/\p{M}/gu, "").replace(/\W+/g, "_");
  return /^(\d|$)/.test(plain) ? `_${plain}` : plain;
}

/** Gives a function that turns any text into an identifier that it has not given before, and that is not reserved. */
export function uniqueNames(reserved: Iterable<string> = []): (wanted: string) => string {
  const taken = new Set(reserved);
  const tries = new Map<string, number>();
  return (wanted) => {
    const base = identifier(wanted);
    let name = base;
    while (taken.has(name)) {
      const count = (tries.get(base) ?? 1) + 1;
      tries.set(base, count);
      name = `${base}_${count}`;
    }
    taken.add(name);
    return name;
  };
}
