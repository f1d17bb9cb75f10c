import { get, isContainer, isList } from "../core/data";
import { parsedData } from "./equivalence";
import { bare, logicalLines } from "./lines";

function dataAtoms(value: unknown, place: string): string[] {
  if (!isContainer(value))
    return (typeof value === "string" ? value.split(/\r?\n/) : [JSON.stringify(value)]).map(
      (line) => `${place}=${line}`,
    );
  return Object.keys(value).flatMap((key) => dataAtoms(get(value, key), isList(value) ? place : `${place}/${key}`));
}

/** What a file says, as counts of lines or of plain values, so that moved commas and indents do not count. */
function atomsOf(path: string, text: string): Map<string, number> {
  const parsed = parsedData(path, text);
  const atoms = parsed ? dataAtoms(parsed.data, "") : logicalLines(path, text).map(bare);
  const counts = new Map<string, number>();
  for (const atom of atoms) counts.set(atom, (counts.get(atom) ?? 0) + 1);
  return counts;
}

/** Whether writing `rendered` over `committed` would undo something that was done to the file since `baseline`. */
export function losesEdits(path: string, baseline: string, committed: string, rendered: string): boolean {
  const [then, now, next] = [atomsOf(path, baseline), atomsOf(path, committed), atomsOf(path, rendered)];
  const edited = [...new Set([...then.keys(), ...now.keys()])].filter((atom) => then.get(atom) !== now.get(atom));
  // Lines that only changed places leave no trace in the counts.
  if (edited.length === 0) return !parsedData(path, committed);
  return edited.some((atom) => {
    const [before = 0, held = 0, wanted = 0] = [then.get(atom), now.get(atom), next.get(atom)];
    return atom.trim() !== "" && (held > before ? held > wanted : wanted > held);
  });
}
