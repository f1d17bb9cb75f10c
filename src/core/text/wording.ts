/** With thousands separators. `toLocaleString` would spend 20 ms on loading its tables. */
export function figure(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first `most` names, and how many are left. */
export function listed(names: readonly string[], most = 8): string {
  const rest = names.length - most;
  return rest > 0 ? `${names.slice(0, most).join(", ")} and ${rest} more` : names.join(", ");
}

/** Such as "a, b and c". */
export function inWords(names: readonly string[]): string {
  return [names.slice(0, -1).join(", "), ...names.slice(-1)].filter(Boolean).join(" and ");
}

/** How many letters have to be added, dropped, replaced or swapped to make one word of the other. */
export function distance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? (twoBack[j - 2] ?? Infinity) + 1 : Infinity;
      const replaced = (previous[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min((previous[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1, replaced, swapped));
    }
    twoBack = previous;
    previous = row;
  }
  return previous[b.length] ?? 0;
}

/** A question that names the nearest of `known`, followed by a space; empty if none is near. */
export function didYouMean(word: string, known: Iterable<string>): string {
  if (word.length > 100) return "";
  let best = { name: "", distance: Math.max(1, Math.floor(word.length / 3)) + 1 };
  for (const name of known) {
    const found = distance(word.toLowerCase(), name.slice(0, 200).toLowerCase());
    if (found < best.distance) best = { name, distance: found };
  }
  return best.name === "" ? "" : `Did you mean "${best.name}"? `;
}

/** One word of a shell command. */
export function shellWord(text: string): string {
  const word = text.startsWith("-") ? `./${text}` : text;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}
