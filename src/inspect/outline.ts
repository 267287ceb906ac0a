import { hexOffset } from "../bytes/hex";
import { characterCode, isHidden, showNode, typeNameOf } from "../decode/display";
import { describeBits } from "../decode/fault";
import type { FieldNode } from "../decode/node";
import { isAnonymous } from "../decode/path";
import { Walk } from "../decode/walk";
import { meantReading } from "./reading";
import { visibleText } from "../text/visible";

function line(node: FieldNode, name: string, depth: number): string {
  const meant = meantReading(node);
  const hint = meant ? meant.hint : characterCode(node);
  const value = (meant?.value ?? showNode(node)) + (hint ? ` = ${hint}` : "");
  const bit = node.start % 8 === 0 ? "" : `.${node.start % 8}`;
  const size = node.kind === "computed" ? undefined : describeBits(node.end() - node.start);
  const place = size ? ` at ${hexOffset(Math.floor(node.start / 8))}${bit}, ${size}` : "";
  return `${"  ".repeat(depth)}${visibleText(`${name}${value && " = "}${value}  (${typeNameOf(node)}${place})`)}\n`;
}

/** The tree as indented lines. */
export function* outlineOf(top: FieldNode): Generator<string> {
  const lines: string[] = [];
  const isShown = (node: FieldNode) => node.parent !== undefined && !isAnonymous(node);
  let depth = 0;
  const walk = new Walk(top, {
    enter(node) {
      const isLeftOut = node.kind === "padding" || (node !== top && isHidden(node));
      if (isShown(node) && !isLeftOut) lines.push(line(node, node === top ? node.path : node.name, depth));
      if (isShown(node)) depth++;
      return isLeftOut ? undefined : 0;
    },
    leave(node) {
      if (isShown(node)) depth--;
    },
    keepsNoNodes: true,
  });
  for (let isOpen = true; isOpen;) {
    isOpen = walk.step();
    yield* lines.splice(0);
  }
}
