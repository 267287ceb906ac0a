/** `node stringify.js FILE` prints the records as JSON, as a script would. */
import { readFileSync, writeFileSync } from "node:fs";
import { parserOf } from "./parsers";

writeFileSync(process.stdout.fd, JSON.stringify(parserOf("count").parse(readFileSync(process.argv[2]))));
