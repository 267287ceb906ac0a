import { InputError } from "../api/errors";

/** Ends the program with a message on standard error: 1 for a file with problems or a refused edit, 2 for a wrong call. */
export class Failure extends InputError {
  constructor(
    message: string,
    readonly exitCode: 1 | 2 = 2,
  ) {
    super(message);
  }
}
