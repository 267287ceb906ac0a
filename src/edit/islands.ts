/** Gives the positioned fields of something newly built their place. */
import { exact } from "../bytes/integer";
import { evaluate } from "../decode/evaluate";
import { joinPath } from "../decode/path";
import type { Island } from "./builder";
import { joinBits, zeroBits } from "./patch";
import { EditRefused } from "./request";
import type { Session } from "./session";
import { solve } from "./solve";
import { AS_IT_IS, integerIn, termOf } from "./term";

/** Its offset counts back from the end. */
function isFooter({ field }: Island): boolean {
  const offset = field.at?.offset;
  return (
    offset?.kind === "binary" &&
    offset.operator === "-" &&
    offset.left.kind === "call" &&
    offset.left.name === "stream_size"
  );
}

/**
 * One whose offset is stored goes to the end of the file. One whose offset is fixed is written there only in a new
 * file: in any other it is a view of what is there already.
 */
export async function placeIslands(session: Session, islands: readonly Island[], isNewFile: boolean): Promise<void> {
  let bodyEnd: number | undefined;
  for (const island of islands.toSorted((a, b) => Number(isFooter(a)) - Number(isFooter(b)))) {
    const { parentPath, field, bits, isGiven } = island;
    await session.apply({
      repair: false,
      write(revision) {
        const { root } = session.tree;
        const struct = session.tree.nodeAt(parentPath);
        if (struct?.kind !== "struct" || !field.at || struct.content.space.origin) return;
        const { space, end: size } = root.stream;
        const scope = field.at.stream ? undefined : struct.member(field.name)?.scope;
        const stream = field.at.stream ? evaluate(field.at.stream, { struct, visible: Infinity }) : root.stream;
        if (stream !== root.stream) {
          if (!isGiven) return;
          throw new EditRefused(
            joinPath(parentPath, field.name),
            "lies in a substream, where it can be set only once that exists",
          );
        }
        const term = termOf(field.at.offset, scope ?? { struct, visible: Infinity });
        const stated = Number(integerIn(AS_IT_IS, term)) * 8;
        if (isNewFile && isFooter(island) && stated < (bodyEnd ??= size)) {
          const added = bodyEnd - stated;
          const content = joinBits([bits, zeroBits(Math.max(0, added - bits.length), bits.bitOrder)], bits.bitOrder);
          const end = Math.min(size, bodyEnd + content.length - added);
          return revision.put("island", { space, start: bodyEnd, end, content, owner: root });
        }
        const solution = isNewFile && stated >= size ? undefined : solve(term, BigInt(size / 8), AS_IT_IS, true);
        const isOwn = solution && (isNewFile || solution.node.path.startsWith(parentPath));
        if (
          !isOwn &&
          (!isNewFile || stated < 0 || (stated + bits.length <= size && bits.bytes.every((byte) => byte === 0)))
        )
          return;
        if (isOwn) revision.assign({ node: solution.node, value: exact(solution.value) }, "offset");
        const at = isOwn ? size : stated;
        const whole = joinBits(
          [zeroBits(Math.max(0, at - size), bits.bitOrder), { ...bits, length: bits.bytes.length * 8 }],
          bits.bitOrder,
        );
        const start = Math.min(at, size);
        revision.put("island", {
          space,
          start,
          end: Math.min(size, start + whole.length),
          content: whole,
          owner: root,
        });
      },
    });
  }
}
