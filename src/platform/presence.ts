/** Which tabs of the page are open. Each holds a lock, which the browser frees however the tab ends. */
import { newId } from "./database";

const PREFIX = "byteloupe.tab.";

export const TAB_ID = newId();

/** Locks are absent outside secure contexts, and refuse where storage is blocked: then a tab seems to be alone. */
async function withLocks<Result>(action: (locks: LockManager) => Promise<Result>): Promise<Result | undefined> {
  try {
    return await action(navigator.locks);
  } catch {
    return undefined;
  }
}

export function announceTab(): void {
  void withLocks((locks) => locks.request(PREFIX + TAB_ID, () => new Promise(() => undefined)));
}

export async function tabEnded(id: string): Promise<void> {
  await withLocks((locks) => locks.request(PREFIX + id, { mode: "shared" }, () => undefined));
}

export async function isOnlyTab(): Promise<boolean> {
  const { held = [] } = (await withLocks((locks) => locks.query())) ?? {};
  return held.every(({ name, mode }) => mode === "shared" || name === PREFIX + TAB_ID || !name?.startsWith(PREFIX));
}
