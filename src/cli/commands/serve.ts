import { type Command, InvalidArgumentError } from "commander";
import { closest } from "../../layout/names";

const MAX_PORT = 65535;

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_PORT) return Number(text);
  throw new InvalidArgumentError(`A port is a number from 0 (any free port) to ${MAX_PORT}.`);
}

/** Serving is what the program does when it is given no command. */
export function register(program: Command): void {
  program
    .option("--port <number>", "serve on this port of 127.0.0.1 (0: any free port)", readPort)
    .option("--no-open", "do not open the page in a browser")
    .helpCommand(true)
    .addHelpText("after", "\nExamples:\n  byteloupe\n  byteloupe --port 8000 --no-open\n  byteloupe decode picture.bmp")
    // Otherwise a mistyped command is reported as one argument too many.
    .argument("[command...]")
    .usage("[options] [command]")
    .action(async ([command]: string[], options: { port?: number; open: boolean }) => {
      if (command !== undefined) {
        const guess = closest(
          command,
          program.commands.map((each) => each.name()),
        );
        program.error(`error: unknown command '${command}'${guess ? `. Did you mean ${guess}?` : ""}`);
      }
      const { serve } = await import("../serve");
      await serve(options);
    });
}
