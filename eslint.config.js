import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { readdirSync } from "node:fs";
import tseslint from "typescript-eslint";

const PURE = ["bytes", "text", "notation", "document", "layout", "codegen", "formats"];
const THROUGH_API = [...PURE, "inspect", "scan", "api"];

/** What each folder of `src` may import. Types may come from anywhere; the decoder's code stays in the workers. */
const MAY_IMPORT = {
  bytes: [],
  text: ["bytes"],
  notation: ["bytes", "text"],
  document: ["bytes"],
  layout: ["bytes", "text"],
  codegen: ["bytes", "text", "layout"],
  decode: ["bytes", "text", "notation", "document", "layout"],
  inspect: ["bytes", "text", "notation", "document", "layout", "decode"],
  edit: ["bytes", "text", "notation", "document", "layout", "decode"],
  scan: ["bytes", "text"],
  formats: [],
  api: [...PURE, "decode", "inspect", "edit"],
  worker: THROUGH_API,
  platform: PURE,
  store: [...PURE, "platform"],
  ui: [...PURE, "store"],
  cli: THROUGH_API,
};
/** The folders of `src/ui` that are no view, and that every view may use. */
const SHARED_UI = ["kit", "grid"];
const TESTS = ["**/*.test.{ts,tsx}", "**/testing.ts"];
/** Without a `default`, the compiler finds each switch that a new kind of type, member or expression is missing from. */
const NO_DEFAULT_KIND = {
  selector:
    'SwitchStatement:matches([discriminant.property.name="kind"], [discriminant.name="kind"]) > SwitchCase[test=null]',
  message: "List every kind instead of a default. To look inside the model, use layout/walk.ts.",
};

/** What `api` puts together once, for the command line, the workers and the library alike. */
const ASSEMBLY = {
  regex: "/(layout/compile|inspect/detect)$",
  importNames: ["compileLayout", "detectPreset"],
  message: "Compile and detect through api/layout.ts.",
};

function forbidImports(files, folders, message, more) {
  const patterns = [{ regex: `^(\\.\\./)+(${folders.join("|")})/`, allowTypeImports: true, message }, ...more];
  return {
    files: [files],
    ignores: TESTS,
    rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
  };
}

const directions = Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
  forbidImports(
    `src/${folder}/**`,
    Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other)),
    `src/${folder} may import only: ${allowed.join(", ") || "itself"}`,
    allowed === THROUGH_API ? [ASSEMBLY] : [],
  ),
);

const viewsApart = readdirSync("src/ui", { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => ({
    target: `src/ui/${name}`,
    from: "src/ui",
    except: [...new Set([name, ...SHARED_UI])],
    message: "Views do not import each other: share through the store or the kit.",
  }));

export default defineConfig(
  { ignores: ["dist", "test-results", "playwright-report"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: "error" } },
  {
    files: ["src/**/*.{ts,tsx}"],
    ignores: TESTS,
    plugins: { "import-x": importX, "react-hooks": reactHooks },
    settings: {
      "import-x/extensions": [".ts", ".tsx"],
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts", ".tsx"] })],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { zones: viewsApart }],
      "no-restricted-syntax": ["error", NO_DEFAULT_KIND],
      "react-hooks/rules-of-hooks": "error",
      "react-hooks/exhaustive-deps": "error",
    },
  },
  directions,
);
