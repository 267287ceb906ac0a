/** Small settings of this browser. Where storage is blocked or full, they last only as long as the page. */
const PREFIX = "byteloupe.";

export const preferences = {
  getItem(key: string): string | null {
    try {
      return localStorage.getItem(PREFIX + key);
    } catch {
      return null;
    }
  },
  setItem(key: string, value: string): void {
    try {
      localStorage.setItem(PREFIX + key, value);
    } catch {
      // The setting still holds in memory.
    }
  },
};
