/** The built command line, and the files that its examples name. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const PROGRAM = join(ROOT, "dist/cli/byteloupe.js");

const EXAMPLE_FILES = {
  "picture.bmp": "bmp/sample.bmp",
  "photo.png": "png/sample.png",
  "archive.zip": "zip/sample.zip",
  "sound.wav": "wav/sample.wav",
  "letter.txt": "utf16/sample.txt",
  "save.bin": "examples/savegame.bin",
  "save.loupe": "examples/savegame.loupe",
  "weather.bin": "examples/weather.bin",
  "weather.loupe": "examples/weather.loupe",
};

export function addExampleFiles(folder) {
  for (const [name, sample] of Object.entries(EXAMPLE_FILES))
    cpSync(join(ROOT, "src/formats", sample), join(folder, name));
}

export function byteloupe(args, options = {}) {
  return spawnSync(process.execPath, [PROGRAM, ...args], { encoding: "utf8", timeout: 60_000, ...options });
}

/** Serves the page on a free port. The caller kills the server. */
export async function startServer([command, ...args] = [process.execPath, PROGRAM]) {
  const stdio = ["ignore", "pipe", "inherit"];
  const server = spawn(command, [...args, "--port", "0", "--no-open"], { cwd: tmpdir(), stdio });
  const [line] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const address = /http:\S+/.exec(line);
  if (!address) throw new Error(`${[command, ...args].join(" ")} gave no address`);
  return { server, address: new URL(address[0]) };
}
