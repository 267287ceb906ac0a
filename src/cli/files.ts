/** The files that a command reads and writes, where `-` is standard input or output. */
import { rmSync } from "node:fs";
import { openPath, tooLarge } from "../api/disk";
import type { ByteSource } from "../bytes/source";
import { Failure } from "./failure";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

let isInputTaken = false;
const inputs: ByteSource[] = [];

function standardInput(): number {
  if (isInputTaken) throw new Failure("Only one input can be -, which is standard input.");
  isInputTaken = true;
  return 0;
}

/** Opens a file without reading it. A pipe, and a file that states no size, are read whole. */
export function openSource(path: string, maxStreamBytes?: number): ByteSource {
  const source = openPath(path, { descriptor: path === "-" ? standardInput() : undefined, maxStreamBytes });
  inputs.push(source);
  return source;
}

/** Reads a small file whole, such as a layout. */
export function readWhole(path: string, maxBytes: number): Uint8Array {
  const source = openSource(path, maxBytes);
  if (source.size > maxBytes) throw tooLarge(path, maxBytes);
  return source.read(0, source.size);
}

function removeOnInterrupt(draft: string): () => void {
  const interrupt = (signal: NodeJS.Signals) => {
    rmSync(draft, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  return () => SIGNALS.forEach((signal) => process.off(signal, interrupt));
}

/** Writes a file whole or not at all. It may be one of the inputs. */
export async function writeWhole(path: string, source: ByteSource): Promise<void> {
  const { save } = await import("../api/save");
  const warnings = await save(path === "-" ? 1 : path, source, { inputs, onDraft: removeOnInterrupt });
  for (const warning of warnings) console.error(`warning: ${warning}`);
}
