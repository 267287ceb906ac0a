import { once } from "node:events";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { scratchFolder } from "./conformance/tools";
import { byteloupe, ROOT, startServer } from "./program";

const run = (...args) => byteloupe(args);
const copy = scratchFolder();

let server, address;

beforeAll(async () => {
  ({ server, address } = await startServer());
}, 60_000);

afterAll(() => void server.kill());

/** Unlike `fetch`, sends the path as it is. */
async function statusOf(path, method = "GET") {
  const [response] = await once(
    request({ host: address.hostname, port: address.port, path, method }).end(),
    "response",
  );
  return response.resume().statusCode;
}

test("serves the page on the loopback address, under its policy", async () => {
  expect(address.hostname).toBe("127.0.0.1");
  const response = await fetch(address);
  expect(response.headers.get("content-security-policy")).toContain("default-src 'none'");
  const [, script] = /src="([^"]+\.js)"/.exec(await response.text());
  expect((await fetch(new URL(script, address))).headers.get("content-type")).toContain("javascript");
});

test.each([
  "/../cli/byteloupe.js",
  "/%2e%2e/cli/byteloupe.js",
  "/..%2f..%2fpackage.json",
  "/assets/../../../package.json",
  "/%",
  "/%00",
  "/__proto__",
  "/constructor",
])("has nothing at %s", async (path) => {
  expect(await statusOf(path)).toBe(404);
  expect(await statusOf("/")).toBe(200);
});

test("takes nothing in", async () => {
  expect(await statusOf("/", "POST")).toBe(405);
});

test("outlives a page file that vanishes, and serves the one that replaces it", async ({ onTestFinished }) => {
  cpSync(join(ROOT, "dist"), copy, { recursive: true });
  writeFileSync(join(copy, "package.json"), '{"type": "module"}');
  const own = await startServer([process.execPath, join(copy, "cli/byteloupe.js")]);
  onTestFinished(() => void own.server.kill());
  rmSync(join(copy, "page/index.html"));
  expect((await fetch(own.address)).status).toBe(404);
  writeFileSync(join(copy, "page/index.html"), "rebuilt");
  expect(await (await fetch(own.address)).text()).toBe("rebuilt");
});

test("a port in use, a wrong port and a mistyped command are wrong calls", () => {
  expect(run("--port", address.port, "--no-open")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is in use"),
  });
  expect(run("--port", "70000", "--no-open")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("0 (any free port) to 65535"),
  });
  expect(run("decod", "x")).toMatchObject({ status: 2, stderr: expect.stringContaining("unknown command 'decod'") });
});
