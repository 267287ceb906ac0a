/**
 * Which tabs of the page are open. Each holds a lock, which the browser frees however the tab ends. Over plain http
 * there are no locks, and a tab answers calls instead.
 */
import { newId } from "./database";

const PREFIX = "byteloupe.tab.";
const ANSWER = "here";
const CALL_MS = 400;
const MAX_MISSED_CALLS = 3;

export const TAB_ID = newId();

function hasLocks(): boolean {
  return "locks" in navigator;
}

/** Locks refuse where storage is blocked: then a tab seems to be alone. */
async function withLocks<Result>(action: (locks: LockManager) => Promise<Result>): Promise<Result | undefined> {
  try {
    return await action(navigator.locks);
  } catch {
    return undefined;
  }
}

export function announceTab(): void {
  void withLocks((locks) => locks.request(PREFIX + TAB_ID, () => new Promise(() => undefined)));
  if (hasLocks()) return;
  const channel = new BroadcastChannel(PREFIX + TAB_ID);
  channel.onmessage = () => channel.postMessage(ANSWER);
}

/** A tab that is frozen, or very busy, seems to have ended. */
async function fallenSilent(id: string): Promise<void> {
  const channel = new BroadcastChannel(PREFIX + id);
  let missed = 0;
  channel.onmessage = ({ data }) => {
    if (data === ANSWER) missed = 0;
  };
  while (missed < MAX_MISSED_CALLS) {
    missed++;
    channel.postMessage("call");
    await new Promise((resolve) => setTimeout(resolve, CALL_MS));
  }
  channel.close();
}

export async function tabEnded(id: string): Promise<void> {
  if (hasLocks()) await withLocks((locks) => locks.request(PREFIX + id, { mode: "shared" }, () => undefined));
  else await fallenSilent(id);
}

export async function isOnlyTab(): Promise<boolean> {
  const { held = [] } = (await withLocks((locks) => locks.query())) ?? {};
  return held.every(({ name, mode }) => mode === "shared" || name === PREFIX + TAB_ID || !name?.startsWith(PREFIX));
}
