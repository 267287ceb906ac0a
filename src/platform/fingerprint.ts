import { CHECKSUMS } from "../bytes/checksum";

const SAMPLES = 16;
const SAMPLE_BYTES = 16 * 1024;

/** Tells one version of a file from another by size, time, and samples spread from its first byte to its last. */
export async function fingerprint(blob: Blob, modified: number): Promise<string> {
  const span = Math.max(blob.size - SAMPLE_BYTES, 0);
  const starts = Array.from({ length: SAMPLES }, (_, index) => Math.floor((span / (SAMPLES - 1)) * index + 0.5));
  const samples = new Blob([...new Set(starts)].map((start) => blob.slice(start, start + SAMPLE_BYTES)));
  const checksum = CHECKSUMS.crc32();
  checksum.update(new Uint8Array(await samples.arrayBuffer()));
  return `${blob.size}:${modified}:${checksum.value()}`;
}
