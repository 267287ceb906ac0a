/** Writes `licences.txt` into a build: the notice of each package whose code or fonts the build holds. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^\0?(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//;
const NOTICE_FILE = /^(licen[cs]e|copying|notice|third.party)/i;

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && NOTICE_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  const credit = author ? `By ${author.name ?? author}. ` : "";
  return `${name} ${version} (${license})\n\n${texts.join("\n\n") || `${credit}The package holds no licence text.`}`;
}

/**
 * Vite's own list leaves out workers and fonts. Give `collect` to the workers' builds, and `write` to the main one.
 * `others` names the packages that reach the build by another way.
 */
export function notices(others = []) {
  const folders = new Set(others.map((name) => join("node_modules", name)));

  function collect(_options, bundle) {
    const paths = Object.values(bundle).flatMap((file) => file.moduleIds ?? file.originalFileNames);
    for (const [, folder] of paths.map((path) => PACKAGE_FOLDER.exec(path) ?? [])) if (folder) folders.add(folder);
  }

  function write(options, bundle) {
    collect(options, bundle);
    const own = `Byteloupe\n\n${readFileSync("LICENSE", "utf8").trim()}`;
    const all = [own, ...[...new Set([...folders].map(noticeOf))].sort()];
    this.emitFile({ type: "asset", fileName: "licences.txt", source: `${all.join(`\n\n${"=".repeat(80)}\n`)}\n` });
  }

  return {
    collect: { name: "collect-notices", generateBundle: collect },
    write: { name: "write-notices", generateBundle: write },
  };
}
