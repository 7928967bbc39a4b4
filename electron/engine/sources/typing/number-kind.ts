// Patterns for numbers of at most 15 digits, which a double always holds.
export const PLAIN_INTEGER = String.raw`-?(?:0|[1-9]\d{0,14})`;
export const PLAIN_DOUBLE = String.raw`-?(?:0|[1-9]\d{0,6})(?:\.\d{1,8})?`;

/** SQL that names the narrowest exact home of a number written as `text`: integer, long, double or text. */
export function numberKind(text: string): string {
  const digits = (number: string) => `trim(regexp_replace(${number}, '[eE].*|[-.]', '', 'g'), '0')`;
  const double = `TRY_CAST(${text} AS DOUBLE)`;
  // Programs print a double either as briefly as possible or with 17 digits. Both read back unchanged.
  return `CASE
    WHEN NOT regexp_matches(${text}, '[.eE]') THEN CASE
      WHEN TRY_CAST(${text} AS BIGINT) BETWEEN -${2 ** 53} AND ${2 ** 53} THEN 'integer'
      WHEN TRY_CAST(${text} AS BIGINT) IS NOT NULL THEN 'long'
      ELSE 'text' END
    WHEN strlen(${text}) <= 16 AND NOT regexp_matches(${text}, '[eE]') THEN 'double'
    WHEN ${digits(text)} = ${digits(`${double}::VARCHAR`)} THEN 'double'
    WHEN ${digits(text)} = ${digits(`printf('%.16e', ${double})`)} THEN 'double'
    ELSE 'text' END`;
}
