/**
 * To prepare a package from a git URL, npm runs `npm install` in a temporary clone. In a global install that command is
 * global too, and puts a link to the clone in the package's place. npm then unpacks the package through the link and
 * deletes the clone. This puts an empty folder back in place of that link.
 */
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
const root = realpathSync(new URL("..", import.meta.url));

if (prefix && name && basename(root).startsWith("git-clone")) {
  const place = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (existsSync(place) && realpathSync(place) === root) {
    unlinkSync(place);
    mkdirSync(place);
  }
}
