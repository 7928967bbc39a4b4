/** The confidence, out of 100, from which chardet is believed. */
const SURE = 40;

const LATIN = ['windows-1252', 'windows-1250', 'macintosh', 'cp850'];

// What a wrong code page makes of letters: undefined bytes, clusters that no language has, signs inside
// words, and capitals after small letters.
const ODDITY =
  /[\uFFFDŸ]|[B-DF-HJ-NP-TWXZ][šź][b-df-hj-np-tv-xz]|\p{L}[^\p{L}\p{ASCII}’´–—°\u00a0]\p{L}|\p{Ll}(?!\p{ASCII})\p{Lu}|\p{L}[¹³¿]|[£¯¥]\p{Ll}/gu;

/** The likeliest encoding of lines that are not UTF-8, and a stretch of them as it reads them. */
export async function guessCodePage(sample: Buffer): Promise<{ encoding: string; example: string }> {
  const { default: iconv } = await import('iconv-lite');
  const oddities = (encoding: string) => iconv.decode(sample, encoding).match(ODDITY)?.length ?? 0;
  const runs = sample.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  const bytesIn = (some: string[]) => some.join('').length;
  // Statistics mislead on a few accented letters. They work on scripts in which whole words lie beyond ASCII.
  const isLatin = bytesIn(runs.filter(({ length }) => length > 2)) * 3 < bytesIn(runs);
  const fitting = isLatin
    ? undefined
    : await guessScript(sample, runs, (name) =>
        iconv.encodingExists(name) ? iconv.decode(sample, name) : '\uFFFD',
      );
  const encoding = fitting ?? LATIN.reduce((best, next) => (oddities(next) < oddities(best) ? next : best));
  const [example = ''] = /[\p{L} ]{0,20}\P{ASCII}[\p{L} ]{0,20}/u.exec(iconv.decode(sample, encoding)) ?? [];
  return { encoding, example: example.trim() };
}

async function guessScript(
  sample: Buffer,
  runs: string[],
  decode: (encoding: string) => string,
): Promise<string | undefined> {
  const { default: chardet } = await import('chardet');
  const words = sample
    .toString('latin1')
    .split(/[\s,;|"]/)
    .filter((word) => /[\x80-\xff]/.test(word));
  const [best] = chardet
    .analyse(Buffer.from(words.join(' '), 'latin1'))
    .map(({ name, confidence }) => ({ name: name.toLowerCase(), confidence }))
    .filter(
      ({ name }) =>
        !/^(utf|ascii|iso-2022|iso-8859-[129]$|windows-125[024])/.test(name) &&
        !decode(name).includes('\uFFFD'),
    );
  if (best && best.confidence >= SURE) return best.name;
  // With few words to go by, the ranges of the commonest code pages tell more.
  if (!/[^\p{ASCII}А-яЁё№«»–—]|[а-я][А-Я]|[a-z][А-я]|[А-я][a-z]/u.test(decode('windows-1251')))
    return 'windows-1251';
  if (runs.every((run) => /^([\xb0-\xc8][\xa1-\xfe])+$/.test(run)) && new Set(runs.join('')).size > 8)
    return 'euc-kr';
  const hasKana = /[ぁ-ヶ]/.test(decode('shift_jis') + decode('euc-jp'));
  return !hasKana && runs.every((run) => /^([\xa1-\xf7][\xa1-\xfe])+$/.test(run)) ? 'gb18030' : best?.name;
}
