import { create } from "zustand";

interface NoticeAction {
  readonly label: string;
  readonly run: () => unknown;
}

interface Notice {
  /** A notice takes the place of an earlier one with the same key. By default the key is the message. */
  readonly key?: string;
  readonly tone?: "info" | "success" | "warning" | "error";
  readonly message: string;
  /** Lines under the message; one with `run` is a link. */
  readonly details?: readonly { readonly text: string; readonly run?: () => unknown }[];
  /** Buttons; each also dismisses the notice. */
  readonly actions?: readonly NoticeAction[];
  /** Work under way: the notice stays until it is dismissed or replaced. */
  readonly progress?: { readonly fraction?: number; readonly cancel?: () => void };
  /** Stays until dismissed, as errors and warnings always do. */
  readonly sticky?: boolean;
}

export type ShownNotice = Notice & { readonly key: string };

const MAX_SHOWN = 4;

export const useNotices = create<{ readonly notices: readonly ShownNotice[] }>(() => ({ notices: [] }));

export function notify(notice: Notice): void {
  const shown = { ...notice, key: notice.key ?? notice.message };
  useNotices.setState(({ notices }) => ({
    notices: notices.some(({ key }) => key === shown.key)
      ? notices.map((other) => (other.key === shown.key ? shown : other))
      : [...notices, shown].slice(-MAX_SHOWN),
  }));
}

export function dismissNotice(key: string): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.key !== key) }));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `action` at once, and shows its failure as a notice. A cancellation is no failure. */
export async function reportFailure(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (error instanceof Error && error.name === "AbortError") return;
    notify({ tone: "error", message: messageOf(error) });
  }
}
