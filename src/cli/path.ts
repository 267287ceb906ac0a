import { parsePath, type PathStep } from "../decode/path";
import { Failure } from "./failure";

/** The steps of a path that was given on the command line. One that is malformed is a wrong call. */
export function stepsOf(path: string): PathStep[] {
  const steps = parsePath(path);
  if (!steps) throw new Failure(`${path} is not a path. Paths look like header.width and chunks[2].data.`);
  return steps;
}
