const LATIN = ['windows-1252', 'windows-1250', 'macintosh', 'cp850'];

// What a wrong code page makes of letters: undefined bytes, signs inside words, and capitals after small letters.
const ODDITY =
  /[\uFFFDŸ]|\p{L}[^\p{L}\p{ASCII}’´–—°\u00a0]\p{L}|\p{Ll}(?!\p{ASCII})\p{Lu}|\p{L}[¹³¿]|[£¯¥]\p{Ll}/gu;

/** The likeliest encoding of lines that are not UTF-8, and a stretch of them as it reads them. */
export async function guessCodePage(sample: Buffer): Promise<{ encoding: string; example: string }> {
  const { default: iconv } = await import('iconv-lite');
  const oddities = (encoding: string) => iconv.decode(sample, encoding).match(ODDITY)?.length ?? 0;
  const runs = sample.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  const bytesIn = (some: string[]) => some.join('').length;
  // Statistics mislead on a few accented letters. They work on scripts in which whole words lie beyond ASCII.
  const isLatin = bytesIn(runs.filter(({ length }) => length > 2)) * 3 < bytesIn(runs);
  const others = isLatin
    ? []
    : (await import('chardet')).default.analyse(sample).map(({ name }) => name.toLowerCase());
  const fitting = others.find(
    (name) =>
      !/^(utf|ascii|iso-2022|iso-8859-[129]$|windows-125[024])/.test(name) &&
      iconv.encodingExists(name) &&
      !iconv.decode(sample, name).includes('\uFFFD'),
  );
  const encoding = fitting ?? LATIN.reduce((best, next) => (oddities(next) < oddities(best) ? next : best));
  const [example = ''] = /[\p{L} ]{0,20}\P{ASCII}[\p{L} ]{0,20}/u.exec(iconv.decode(sample, encoding)) ?? [];
  return { encoding, example: example.trim() };
}
