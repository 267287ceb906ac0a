/** Telling one version of a file from another. */
import { CHECKSUMS } from "../bytes/checksum";

const SAMPLES = 16;
const SAMPLE_BYTES = 16 * 1024;
const MAX_CHECKED_BYTES = 64 * 1024 * 1024;
/** Summed without a pause, so within a frame. */
const CHUNK_BYTES = 1024 * 1024;

export interface Version {
  readonly fingerprint?: string;
  readonly checksum?: number;
}

/** The size, the time, and a checksum of samples spread from the first byte to the last. */
export async function fingerprint(blob: Blob, modified: number): Promise<string> {
  const span = Math.max(blob.size - SAMPLE_BYTES, 0);
  const starts = Array.from({ length: SAMPLES }, (_, index) => Math.floor((span / (SAMPLES - 1)) * index + 0.5));
  const samples = new Blob([...new Set(starts)].map((start) => blob.slice(start, start + SAMPLE_BYTES)));
  const checksum = CHECKSUMS.crc32();
  checksum.update(new Uint8Array(await samples.arrayBuffer()));
  return `${blob.size}:${modified}:${checksum.value()}`;
}

/** Undefined for a file so small that its samples are all of it, and for one too large to be read whole. */
export async function wholeChecksum(blob: Blob): Promise<number | undefined> {
  if (blob.size <= SAMPLES * SAMPLE_BYTES || blob.size > MAX_CHECKED_BYTES) return undefined;
  const checksum = CHECKSUMS.crc32();
  for (let at = 0; at < blob.size; at += CHUNK_BYTES)
    checksum.update(new Uint8Array(await blob.slice(at, at + CHUNK_BYTES).arrayBuffer()));
  return Number(checksum.value());
}

/** "alike" is for files of different times that agree as far as they were compared, which is not in every byte. */
export function compareVersions(a: Version, b: Version): "same" | "alike" | "other" {
  if (!a.fingerprint || !b.fingerprint) return "other";
  const [size, time, samples] = a.fingerprint.split(":");
  const [otherSize, otherTime, otherSamples] = b.fingerprint.split(":");
  if (size !== otherSize || samples !== otherSamples) return "other";
  if (a.checksum !== undefined && b.checksum !== undefined) return a.checksum === b.checksum ? "same" : "other";
  return time === otherTime || Number(size) <= SAMPLES * SAMPLE_BYTES ? "same" : "alike";
}
