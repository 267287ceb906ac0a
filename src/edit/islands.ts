/** Gives the positioned fields of something newly built their place. */
import { exact } from "../bytes/integer";
import type { Island } from "./builder";
import { joinBits, zeroBits } from "./patch";
import type { Session } from "./session";
import { solve } from "./solve";
import { AS_IT_IS, integerIn, termOf } from "./term";

/**
 * One whose offset is stored goes to the end of the file. One whose offset is fixed is written there only in a new
 * file: in any other it is a view of what is there already.
 */
export async function placeIslands(session: Session, islands: readonly Island[], isNewFile: boolean): Promise<void> {
  for (const { parentPath, field, bits } of islands) {
    await session.apply({
      repair: false,
      write(revision) {
        const { root } = session.tree;
        const struct = session.tree.nodeAt(parentPath);
        if (struct?.kind !== "struct" || !field.at || field.at.stream || struct.content.space.origin) return;
        const { space, end: size } = root.stream;
        const term = termOf(field.at.offset, struct.member(field.name)?.scope ?? { struct, visible: Infinity });
        const stated = Number(integerIn(AS_IT_IS, term)) * 8;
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
