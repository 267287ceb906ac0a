/** The order in which commands are listed and found. */
import type { Command } from "../../store/commands";

const GROUPS = ["File", "Edit", "Layout", "View", "Tools"];

function rankOf(group: string): number {
  if (group === "Help") return GROUPS.length + 1;
  return GROUPS.includes(group) ? GROUPS.indexOf(group) : GROUPS.length;
}

export function byGroup(commands: readonly Command[]): { title: string; commands: Command[] }[] {
  const titles = [...new Set(commands.map(({ group }) => group))].sort((a, b) => rankOf(a) - rankOf(b));
  return titles.map((title) => ({ title, commands: commands.filter(({ group }) => group === title) }));
}

/** The commands that hold every word of the query: whole titles first, then those that start with it. */
export function searchCommands(commands: readonly Command[], query: string): Command[] {
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/\s+/);
  const distance = ({ title }: Command) => {
    const lower = title.toLowerCase().replace(/…$/, "");
    return [lower === wanted, lower.startsWith(wanted), words.every((word) => lower.includes(word)), true].indexOf(
      true,
    );
  };
  return byGroup(commands)
    .flatMap((group) => group.commands)
    .filter(({ title, group }) => words.every((word) => `${title} ${group}`.toLowerCase().includes(word)))
    .sort((a, b) => distance(a) - distance(b));
}
