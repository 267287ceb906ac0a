import { create } from "zustand";
import type { Extent } from "../document/piece";
import { selectBytes } from "./selection";

/** Bytes of the file, at least one. */
export interface Bookmark extends Extent {
  readonly name: string;
}

/** In the order of their offsets. */
export const useBookmarks = create<{ readonly bookmarks: readonly Bookmark[] }>(() => ({ bookmarks: [] }));

export function bookmarkAt(byteOffset: number, { bookmarks } = useBookmarks.getState()): Bookmark | undefined {
  return bookmarks.findLast(({ from, to }) => byteOffset >= from && byteOffset < to);
}

/** Takes the place of any bookmark that starts at the same byte. */
export function addBookmark(bookmark: Bookmark): void {
  removeBookmark(bookmark.from);
  useBookmarks.setState(({ bookmarks }) => ({ bookmarks: [...bookmarks, bookmark].sort((a, b) => a.from - b.from) }));
}

export function removeBookmark(byteOffset: number): void {
  useBookmarks.setState(({ bookmarks }) => ({ bookmarks: bookmarks.filter(({ from }) => from !== byteOffset) }));
}

/** Goes round at either end. */
export function selectBookmark(side: "before" | "after", byteOffset: number): void {
  const { bookmarks } = useBookmarks.getState();
  const bookmark =
    side === "after"
      ? (bookmarks.find(({ from }) => from > byteOffset) ?? bookmarks.at(0))
      : (bookmarks.findLast(({ from }) => from < byteOffset) ?? bookmarks.at(-1));
  if (bookmark) selectBytes(bookmark.from, bookmark.to);
}
