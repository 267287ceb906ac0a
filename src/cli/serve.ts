import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import sirv from "sirv";
import { Failure } from "./failure";
import { CONTENT_POLICY } from "./policy";

const HOST = "127.0.0.1";
/** BYTE on a telephone's keys. A browser keeps saved layouts for each port, so the default does not wander. */
const DEFAULT_PORT = 2983;
const SPARE_PORTS = 20;

/** The built page lies beside the folder of the built program, whichever of its files this code is in. */
function findPage(): string {
  const here = dirname(fileURLToPath(import.meta.url));
  const page = ["../page", "../../page"]
    .map((path) => join(here, path))
    .find((path) => existsSync(join(path, "index.html")));
  if (!page) throw new Failure("the page is not built: run npm run build");
  return page;
}

/** Looks in the folder at each request, since a build or an upgrade may replace its files meanwhile. */
function pageFiles(folder: string): RequestListener {
  const files = sirv(folder, {
    dev: true,
    etag: true,
    setHeaders(response) {
      response.setHeader("Cache-Control", "no-cache");
      response.setHeader("Content-Security-Policy", `${CONTENT_POLICY}; frame-ancestors 'none'`);
      response.setHeader("X-Content-Type-Options", "nosniff");
    },
  });
  return (request, response) => {
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.writeHead(405, { Allow: "GET, HEAD" }).end();
      return;
    }
    // A file that goes between being found and being read costs only its own request.
    response.on("pipe", (file) => file.on("error", () => response.destroy()));
    try {
      files(request, response);
    } catch {
      response.destroy();
    }
  };
}

/** Listens on the first of the ports that is free, and gives it. */
async function listen(server: Server, ports: readonly number[]): Promise<number> {
  for (const port of ports) {
    try {
      await once(server.listen(port, HOST), "listening");
      const address = server.address();
      return address && typeof address === "object" ? address.port : port;
    } catch (error) {
      const code = error instanceof Error && "code" in error ? error.code : error;
      if (code !== "EADDRINUSE")
        throw new Failure(`cannot listen on port ${port} (${code}): choose another with --port`);
    }
  }
  throw new Failure(`port ${ports[0]} is in use: choose another with --port`);
}

/** Serves the page on the loopback address until the program is ended. Port 0 is any free port. */
export async function serve({ port, open }: { readonly port?: number; readonly open: boolean }): Promise<void> {
  const ports = port === undefined ? Array.from({ length: SPARE_PORTS }, (_, index) => DEFAULT_PORT + index) : [port];
  const listening = await listen(createServer(pageFiles(findPage())), ports);
  const address = `http://${HOST}:${listening}/`;
  console.log(`Byteloupe is at ${address}`);
  if (port === undefined && listening !== DEFAULT_PORT)
    console.error(`Port ${DEFAULT_PORT} is in use. Layouts saved under that port do not show under this one.`);
  if (open) await openBrowser(address);
}

async function openBrowser(address: string): Promise<void> {
  const cannot = () => console.error("No browser could be started: open the address in yours.");
  const { default: open } = await import("open");
  await open(address).then((browser) => browser.on("error", cannot), cannot);
}
