/** Plain labels of more characters than this give way to exponents. */
const LONGEST_PLAIN = 13;

/** One notation for all, with as many digits as tell them apart. */
export function tickLabels(ticks: readonly number[]): string[] {
  const rounded = ticks.map((tick) => Number(tick.toPrecision(15)));
  const [plain, exponential] = [
    rounded.map(String),
    rounded.map((tick) => (tick ? tick.toExponential().replace("+", "") : "0")),
  ];
  return longest(plain) > LONGEST_PLAIN && longest(exponential) <= longest(plain) ? exponential : plain;
}

export function longest(labels: readonly string[]): number {
  return Math.max(0, ...labels.map((label) => label.length));
}
