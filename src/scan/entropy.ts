/** Shannon entropy in bits a symbol, from how often each symbol occurs. */
export function entropy(counts: Iterable<number>): number {
  let [total, sum] = [0, 0];
  for (const count of counts) {
    total += count;
    if (count > 0) sum += count * Math.log2(count);
  }
  return total > 0 ? Math.max(0, Math.log2(total) - sum / total) : 0;
}
