import { InflatePool } from "../bytes/deflate";

const ENTRIES_KEPT = 256;
const BYTES_KEPT = 320 * 2 ** 20;

/** The state of long work, such as a checksum or an inflation, so that it resumes after a pause and runs once. */
export class Memo {
  /** All that transforms have put out so far. */
  inflatedBytes = 0;
  readonly inflaters = new InflatePool();
  private readonly entries = new Map<string, { readonly heldBytes?: number }>();

  /** The state under a key; each key always stands for one kind of state. The least recently used are dropped. */
  resume<State extends object>(key: string, begin: () => State): State {
    const known = this.entries.get(key) as State | undefined;
    const state = known ?? begin();
    this.entries.delete(key);
    if (!known) this.makeRoom();
    this.entries.set(key, state);
    return state;
  }

  private makeRoom(): void {
    let held = 0;
    if (this.inflatedBytes > BYTES_KEPT) for (const state of this.entries.values()) held += state.heldBytes ?? 0;
    for (const [key, state] of this.entries) {
      if (this.entries.size < ENTRIES_KEPT && held <= BYTES_KEPT) return;
      held -= state.heldBytes ?? 0;
      this.entries.delete(key);
    }
  }
}
