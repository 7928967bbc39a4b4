import { workbookThread } from './workbook-thread.ts';

/**
 * Each sheet's name and the text of its first rows, a line for each. `mayBeWorkbook` in recognise.ts tells which
 * files to try; one that is no readable workbook gives a `TarnError`.
 */
export function topText(path: string, signal?: AbortSignal): Promise<string> {
  return workbookThread.run({ name: 'top', path }, signal);
}
