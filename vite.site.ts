/** What makes the built page private, installable and usable offline. */
import type { Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { CONTENT_POLICY } from "./src/cli/policy.ts";

/** In the page itself, so that it holds on any static host. The development server needs inline script. */
export function contentPolicy(): Plugin {
  const attrs = { "http-equiv": "Content-Security-Policy", content: CONTENT_POLICY };
  return {
    name: "content-policy",
    apply: "build",
    transformIndexHtml: () => [{ tag: "meta", attrs, injectTo: "head-prepend" }],
  };
}

/** The address that Share's links lead to, from BYTELOUPE_PUBLIC_URL. Without one, they lead to the page that made them. */
export function publicAddress(setting = process.env.BYTELOUPE_PUBLIC_URL ?? ""): Plugin {
  const url = URL.parse(setting);
  if (setting !== "" && (!url || !/^https?:$/.test(url.protocol) || url.href.includes("#") || url.username))
    throw new Error(
      `BYTELOUPE_PUBLIC_URL is "${setting}". Give the page's address, with no # or user name, as in https://example.org/byteloupe/`,
    );
  return {
    name: "public-address",
    config: () => ({ define: { "import.meta.env.PUBLIC_ADDRESS": JSON.stringify(url?.href ?? "") } }),
  };
}

/** The kinds of file for which the system offers the installed page under "Open with". */
const OPENS = "bin dat raw dump img rom sav bmp blp wav mid elf class wasm npy pkl pcap pcapng der ubx loupe ksy";

export function installable(): Plugin[] {
  return VitePWA({
    injectRegister: false,
    registerType: "prompt",
    includeManifestIcons: false,
    manifest: {
      name: "Byteloupe",
      short_name: "Byteloupe",
      description: "Read and edit any binary file. The file stays on your device.",
      theme_color: "#161a22",
      background_color: "#0f1218",
      icons: [{ src: "icon.svg", sizes: "any", type: "image/svg+xml" }],
      file_handlers: [
        { action: "./", accept: { "application/octet-stream": OPENS.split(" ").map((end) => `.${end}`) } },
      ],
    },
    workbox: {
      globPatterns: ["**/*"],
      globIgnores: ["manifest.webmanifest"],
      maximumFileSizeToCacheInBytes: 16 * 1024 * 1024,
      inlineWorkboxRuntime: true,
      navigateFallback: null,
      clientsClaim: true,
    },
  });
}
