import { messageOf, type Problem, systemCode, TarnError } from '../../errors.ts';

export const SAVE_AGAIN = 'Export or copy the file again, or remove it.';

const NO_PERMISSION = {
  message: 'There is no permission to read it.',
  hint: 'Give your account read access.',
};
const BROKEN_LINK = { message: 'It is a link that leads to no file.', hint: 'Mend the link, or remove it.' };

const SYSTEM_PROBLEMS: Record<string, Problem> = {
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  ELOOP: BROKEN_LINK,
  ENOENT: BROKEN_LINK,
  ENOTDIR: BROKEN_LINK,
  EBUSY: { message: 'Another program has locked it.', hint: 'Close it there, and run again.' },
};

/** Faults of the machine, which no file should be blamed for. */
const EXHAUSTED =
  /^(ENOSPC|EDQUOT|EMFILE)|^Out of Memory Error|^IO Error: Could not write|^(FATAL|INTERNAL) Error/;

/** Why one file cannot be read. An error that is not that file's fault is thrown again, and ends the load. */
export function explainFailure(error: unknown): Problem {
  if (EXHAUSTED.test(messageOf(error))) throw error;
  const code = systemCode(error);
  if (code) return SYSTEM_PROBLEMS[code] ?? { message: messageOf(error), hint: SAVE_AGAIN };
  if (!(error instanceof TarnError)) throw error;
  if (error.code === 'invalid' || error.code === 'unsupported') return error.problem;
  if (error.code !== 'query') throw error;
  return { message: describeParseError(error.message), hint: SAVE_AGAIN };
}

/** DuckDB's first line, without its advice on options that a source does not have, or the path of a copy. */
function describeParseError(message: string): string {
  if (message.includes('maximum_object_size') || message.includes('Maximum line size')) {
    return 'It has a record that is over the size limit of 16 MB, or one that never ends.';
  }
  const json = /Malformed JSON in file .*: ([^.:]+)\./.exec(message);
  if (json)
    return `The JSON is cut short or malformed: ${json[1]?.replace('input length is 0', 'a comma with no value')}.`;
  const cause = message.replace(/\n.*/s, '').replace(/^[\w ]*Error: /, '');
  return `It is damaged or incomplete: ${cause.replace(/ (["']).*[\\/].*\1/, '')}`;
}

export function unreadable(message: string, hint: string, line?: number): TarnError {
  return new TarnError('invalid', message, { hint, ...(line && { line }) });
}
