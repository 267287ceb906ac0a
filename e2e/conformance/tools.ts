import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

export const works = (command, ...args) => spawnSync(command, args).status === 0;

/** Runs a program that must succeed, and gives what it prints. */
export function output(command, args, input = "") {
  const { status, stdout, stderr } = spawnSync(command, args, { input, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${command} failed:\n${stderr.slice(0, 4000)}`);
  return stdout;
}

/** A folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "byteloupe-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const CLANG_TARGETS = {
  x86_64: "x86_64-linux-gnu",
  i386: "i386-linux-gnu",
  aarch64: "aarch64-linux-gnu",
  arm: "armv7m-none-eabi",
  win64: "x86_64-pc-windows-msvc",
  win32: "i686-pc-windows-msvc",
  ppc32: "powerpc-linux-gnu",
};
