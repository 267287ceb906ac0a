import { hexOffset } from "../bytes/hex";
import type { Problem } from "../decode/node";
import type { Survey } from "../decode/problems/survey";
import { visibleText } from "../text/visible";

export function problemLine({ path, offset, message }: Problem): string {
  return visibleText(`${path || "file"} at ${hexOffset(offset)}: ${message}`);
}

export function problemLines({ problems, problemCount }: Pick<Survey, "problems" | "problemCount">): string[] {
  const unlisted = problemCount - problems.length;
  return [...problems.map(problemLine), ...(unlisted > 0 ? [`and ${unlisted} more problems`] : [])];
}
