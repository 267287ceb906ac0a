import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { InputError } from "../api/errors";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";

/** Each file in `commands` adds one command, and loads the engine only when that command runs. */
const COMMANDS = import.meta.glob<(program: Command) => void>(["./commands/*.ts", "!**/*.test.ts"], {
  eager: true,
  import: "register",
});

const program = new Command("byteloupe")
  .description("Inspect and edit binary files. With no command, serve the page.")
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError("Run with --help for usage and examples.")
  .exitOverride();
for (const register of Object.values(COMMANDS)) register(program);

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`byteloupe: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : 2);
});
// Messages that nobody reads any more do not stop the work.
process.stderr.on("error", () => undefined);

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const message = error instanceof InputError ? error.message : `byteloupe: ${String(error)}`;
    console.error(
      message
        .split("\n")
        .map((line) => visibleText(line))
        .join("\n"),
    );
    process.exitCode = error instanceof Failure ? error.exitCode : 2;
  }
});
