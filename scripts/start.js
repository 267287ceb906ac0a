/** `npm start`: installs, builds and serves the page. */
import "./build.js";

await import(new URL("../dist/cli/byteloupe.js", import.meta.url).href);
