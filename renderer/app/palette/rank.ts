import { defaultFilter } from 'cmdk';

// Below this, the letters merely occur somewhere, in order.
const WEAKEST_MATCH = 0.02;

/** The groups that match, best first, each cut to its best `limit` entries. With no search, the given order. */
export function rank<Entry extends { title: string; detail?: string }>(
  groups: { heading: string; entries: Entry[] }[],
  search: string,
  limit: number,
) {
  const wanted = search.trim().toLowerCase();
  const scoreOf = ({ title, detail = '' }: Entry) => {
    if (!wanted || title.toLowerCase() === wanted) return 2;
    const text = `${title} ${detail}`.toLowerCase();
    const hasEveryWord = wanted.split(/\s+/).every((word) => text.includes(word));
    // cmdk alone scores "rev" higher in "Run every pipeline" than in "gold.revenue".
    const unbroken = title.toLowerCase().includes(wanted) ? 1 : 0;
    return unbroken + Math.max(defaultFilter(title, wanted), hasEveryWord ? 0.15 : 0);
  };
  return groups
    .map(({ heading, entries }) => {
      const matches = entries
        .map((entry) => ({ entry, score: scoreOf(entry) }))
        .filter(({ score }) => score >= WEAKEST_MATCH)
        .toSorted((a, b) => b.score - a.score);
      return {
        heading,
        entries: matches.slice(0, limit).map(({ entry }) => entry),
        total: matches.length,
        score: matches[0]?.score ?? 0,
      };
    })
    .filter(({ total }) => total > 0)
    .toSorted((a, b) => b.score - a.score);
}
