/** SQL and Delta both ignore the case of a column's name. */
export function fold(name: string): string {
  return name.toLowerCase();
}

/** Names that can stand side by side as columns: an empty one becomes `column_3`, a repeat `name_2`. */
export function uniqueNames(names: readonly string[], reserved: readonly string[] = []): string[] {
  const taken = new Set(reserved.map(fold));
  const wanted = new Set(names.map(fold));
  return names.map((given, index) => {
    const base = given.replaceAll('\0', '') || `column_${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(fold(name)) || (name !== given && wanted.has(fold(name))); copy++) {
      name = `${base}_${copy}`;
    }
    taken.add(fold(name));
    return name;
  });
}
