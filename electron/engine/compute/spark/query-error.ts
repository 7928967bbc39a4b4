import { TarnError } from '../../errors.ts';

/** Spark's own words about a statement, and where in that statement it saw the fault. */
export class SparkError extends TarnError {
  constructor(
    message: string,
    /** Spark's name for the kind of error, such as `UNRESOLVED_COLUMN.WITH_SUGGESTION`. */
    readonly condition: string | undefined,
    readonly isSyntax: boolean,
    readonly spot: Spot | undefined,
    hint?: string,
  ) {
    super('query', message, hint ? { hint } : {});
  }
}

/** A place in a statement, or in the excerpt that Spark quotes of one. Both numbers count from 1. */
interface Spot {
  text: string;
  line: number;
  column: number;
}

const LONGEST_MESSAGE = 1500;
const PARSE_PLACE = /\s*\(line (\d+), pos (\d+)\)/;
const ANALYSIS_PLACE = /;? line (\d+) pos (\d+)/;
const RUN_PLACE = /\n== SQL.*\(line \d+, position \d+\) ==\n(.*)\n( *)\^/;
/** After the sentence come the statement, its plan or a JVM trace. */
const APPENDIX = /\n+== (SQL|DataFrame)|;\n|\n\s+at [\w$.]+[(/]|\n+(JVM|Driver) stacktrace/;

const UNSEEN_HINT =
  'The server and every worker must reach the lake and the inbox. Keep them in S3 or a shared folder, and if the cluster has another name for it, give that under spark: paths: in tarn.yml.';
const HINTS: [RegExp, string][] = [
  [/PATH_NOT_FOUND|FILE_NOT_EXIST|Mkdirs failed/, UNSEEN_HINT],
  [
    /S3AFileSystem not found|No FileSystem for scheme/,
    'Start the Connect server with the hadoop-aws package.',
  ],
  [
    /^\[(UNRESOLVED_ROUTINE|PARSE_SYNTAX_ERROR|UNSUPPORTED_DATATYPE)/,
    "Tarn does not translate SQL. Branch on target.type where the dialects differ, or give the model engine='duckdb'.",
  ],
];

/** `messages` are those of an exception and its causes, outermost first. */
export function sparkError(messages: string[], exception: string, statement = ''): SparkError {
  const [outer = '', ...causes] = messages.map((message) => message.trim()).filter(Boolean);
  const sentence = (message: string) =>
    (message.split(APPENDIX)[0] ?? '')
      .replace(PARSE_PLACE, '')
      .replace(ANALYSIS_PLACE, '')
      .replace(/\s*SQLSTATE: \w{5}/g, '')
      .replace(/;$/, '')
      .slice(0, LONGEST_MESSAGE);
  // A failed task wraps the error that says what was wrong.
  const [first, last] = [sentence(outer), sentence(causes.at(-1) ?? '')];
  const text = first.includes(last) ? first : `${first}\nCaused by: ${last}`;
  const spot = [outer, ...causes].map((message) => spotOf(message, statement)).find(Boolean);
  const hint = HINTS.find(([pattern]) => pattern.test(text))?.[1];
  const condition = /^\[([A-Z_.\d]+)\]/.exec(text)?.[1];
  return new SparkError(`Spark: ${text}`, condition, exception.endsWith('ParseException'), spot, hint);
}

function spotOf(message: string, statement: string): Spot | undefined {
  const [, excerpt, indent = ''] = RUN_PLACE.exec(message) ?? [];
  const [, line, position] = PARSE_PLACE.exec(message) ?? ANALYSIS_PLACE.exec(message) ?? [];
  const [, fromLine, fromPosition] = /\(line (\d+), position (\d+)\) ==/.exec(message) ?? [];
  if (line) return { text: statement, line: Number(line), column: Number(position) + 1 };
  if (excerpt === undefined) return undefined;
  const text = excerpt.replace(/^\.\.\./, '').replace(/\.\.\.$/, '');
  // The quoted line may be from a view that was defined earlier, and not from this statement.
  return statement.split('\n')[Number(fromLine) - 1]?.includes(text)
    ? { text: statement, line: Number(fromLine), column: Number(fromPosition) }
    : { text, line: 1, column: indent.length + 1 - (excerpt.startsWith('...') ? 3 : 0) };
}

/** Gives a Spark error its line and column within `sql`, which the failed statement may have wrapped in other text. */
export function locateSparkError(error: unknown, sql: string): unknown {
  if (!(error instanceof SparkError) || !error.spot) return error;
  const place = placeIn(sql, error.spot);
  return place ? new TarnError('query', error.message, { ...error.problem, ...place, cause: error }) : error;
}

function placeIn(sql: string, { text, line, column }: Spot): { line: number; column?: number } | undefined {
  const body = sql.replace(/[\s;]+$/, '');
  const start = text.indexOf(body);
  if (start >= 0) {
    const within = line - (text.slice(0, start).split('\n').length - 1);
    const lines = body.split('\n').length;
    // An unfinished query is noticed at the bracket that Tarn put after it.
    if (within === lines + 1) return { line: lines };
    return within >= 1 && within <= lines ? { line: within, column } : undefined;
  }
  const excerpt = text.split('\n')[line - 1] ?? '';
  const matches = body
    .split('\n')
    .map((content, index) => ({ line: index + 1, offset: excerpt.trim() ? content.indexOf(excerpt) : -1 }))
    .filter(({ offset }) => offset >= 0);
  const [only] = matches;
  return only && matches.length === 1 ? { line: only.line, column: only.offset + column } : undefined;
}
