/** What the browser keeps between visits. Every call rejects where storage is blocked or full. */
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { ChangeSet } from "../document/change";
import type { LayoutSource } from "../layout/source";

export interface OwnLayout {
  readonly id: string;
  readonly name: string;
  readonly source: LayoutSource;
}

export interface DraftStep {
  readonly label: string;
  readonly changes: ChangeSet;
}

export interface DraftFile {
  readonly name: string;
  /** For a file on disk: the version that the steps apply to. */
  readonly fingerprint?: string;
  readonly checksum?: number;
  readonly handle?: FileSystemFileHandle;
  /** For bytes that are on no disk: the bytes themselves. */
  readonly content?: Blob;
  readonly steps: readonly DraftStep[];
  /** The edited file was handed to the browser's downloads, which do not say whether they succeeded. */
  readonly isDownloaded: boolean;
}

/** The unsaved work of one tab. */
export interface Draft {
  readonly id: string;
  readonly time: number;
  readonly file?: DraftFile;
  readonly layout: LayoutSource;
  /** The preset that `layout` is an unedited copy of. */
  readonly preset?: string;
  readonly isLayoutTyped: boolean;
  /** Layouts that were typed, and then replaced without being saved. */
  readonly setAside: readonly LayoutSource[];
}

/** A draft's record, which holds only its latest steps, and only small content. */
export interface StoredDraft extends Draft {
  /** How many steps come before those of `file`, in the store "steps". */
  readonly loggedCount?: number;
}

/** Steps of the draft `id`, from the one with index `first` up to the start of its next run. */
interface StepRun {
  readonly id: string;
  readonly first: number;
  readonly steps: readonly DraftStep[];
}

export interface Schema extends DBSchema {
  layouts: { key: string; value: OwnLayout };
  drafts: { key: string; value: StoredDraft };
  steps: { key: [string, number]; value: StepRun };
  contents: { key: string; value: Blob };
}

/** Entry n brings a database of version n to version n + 1. Add to the end; never change an entry. */
const MIGRATIONS: readonly ((database: IDBPDatabase<Schema>) => void)[] = [
  (database) => {
    database.createObjectStore("layouts", { keyPath: "id" });
    database.createObjectStore("drafts", { keyPath: "id" });
  },
  (database) => {
    database.createObjectStore("steps", { keyPath: ["id", "first"] });
    database.createObjectStore("contents");
  },
];

let connection: IDBPDatabase<Schema> | undefined;

function disconnect(): void {
  connection?.close();
  connection = undefined;
}

export async function database(): Promise<IDBPDatabase<Schema>> {
  if (connection) return connection;
  const opened = await openDB<Schema>("byteloupe", MIGRATIONS.length, {
    upgrade: (upgrading, oldVersion) => MIGRATIONS.slice(oldVersion).forEach((migrate) => migrate(upgrading)),
    // A newer page, in another tab, is waiting to upgrade.
    blocking: disconnect,
    terminated: disconnect,
  });
  if (connection) opened.close();
  return (connection ??= opened);
}

/** Asks the browser not to clear the page's storage when space runs low. It may ask the user, refuse, or not know how. */
export function askToPersist(): void {
  navigator.storage?.persist?.().catch(() => undefined);
}

export function newId(): string {
  return crypto.getRandomValues(new BigUint64Array(2)).join("-");
}
