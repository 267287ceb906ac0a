/** Links as people pass them on. This is apart from the reader of links, which is loaded only when one is opened. */
import { closeDialog } from "./dialogs";
import { reportFailure } from "./notices";

export function followLink(fragment: string): void {
  closeDialog();
  void reportFailure(async () => (await import("./share")).openLink(fragment));
}

/**
 * The fragment of a text that is a Byteloupe link and nothing else, whatever its host. Mail may have put it in angle
 * brackets, and broken it into lines.
 */
export function fragmentOfLink(text: string): string | undefined {
  const trimmed = text.trim();
  const link = trimmed.startsWith("<") && trimmed.endsWith(">") ? trimmed.slice(1, -1) : trimmed;
  const start = link.indexOf("#");
  if (start < 0 || /\s/.test(link.slice(0, start))) return undefined;
  const fragment = link
    .slice(start)
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .join("");
  const isLink = /[#&]v=\d+(&|$)/.test(fragment) && /[#&](layout|preset|data)=/.test(fragment);
  return isLink && !/\s/.test(fragment) ? fragment : undefined;
}
