// Parts of valid JSON, as text: parsing and writing it again would round long numbers.

/** The text of the value at a path such as `data.items` or `results.0.rows`. */
export function sliceAt(json: string, path: string): string | undefined {
  return path
    .split('.')
    .reduce<string | undefined>((text, key) => text && membersOf(text).get(key), json.trim());
}

/** The members of an object by key, or the elements of an array by position. Any other value has none. */
export function membersOf(json: string): Map<string, string> {
  const members = new Map<string, string>();
  if (!/^[[{]/.test(json)) return members;
  let [depth, start] = [0, 1];
  let key: string | undefined;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') {
      for (at++; at < json.length && json[at] !== '"'; at++) if (json[at] === '\\') at++;
    } else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;

    if (depth === 1 && character === ':') {
      key = String(JSON.parse(json.slice(start, at)));
      start = at + 1;
    } else if (depth === 0 || (depth === 1 && character === ',')) {
      const value = json.slice(start, at).trim();
      if (value) members.set(key ?? String(members.size), value);
      start = at + 1;
    }
  }
  return members;
}
