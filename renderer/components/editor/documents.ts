import type { Problem } from '../../../electron/api/contract.ts';
import { shownRoot } from '../../features/workspace/sync-workspace.ts';
import type { Language } from './editor-types.ts';
import { editor, MarkerSeverity, Range } from './monaco.ts';

export interface EditorDocument {
  model: editor.ITextModel;
  viewState: editor.ICodeEditorViewState | null;
}

const MAX_KEPT = 50;
const NAME_OR_STRING = /^(?:[\p{L}\p{N}_.]|"[^"]*"|'[^']*')+/u;

/** Least recently opened first. */
const documents = new Map<string, EditorDocument>();

/** Documents are kept by workspace too, or Undo could bring back the text of another workspace's file. */
export function openDocument(file: string, language: Language, text: string): EditorDocument {
  const path = JSON.stringify([shownRoot(), file]);
  const opened = documents.get(path) ?? { model: editor.createModel(text, language), viewState: null };
  opened.model.updateOptions({ tabSize: 2, indentSize: 2, insertSpaces: true });
  documents.delete(path);
  for (const [key, { model }] of documents) {
    if (documents.size < MAX_KEPT || model.isAttachedToEditor()) continue;
    model.dispose();
    documents.delete(key);
  }
  documents.set(path, opened);
  return opened;
}

/** One undoable edit of only the part that differs, so that a cursor elsewhere stays where it is. */
export function replaceText(model: editor.ITextModel, text: string): void {
  if (model.getValue() === text) return;
  const { CRLF, LF } = editor.EndOfLineSequence;
  model.pushStackElement();
  model.pushEOL(text.includes('\r\n') ? CRLF : LF);
  const before = model.getLinesContent();
  const after = text.split(/\r\n|\r|\n/);
  const shared = Math.min(before.length, after.length) - 1;
  let head = 0;
  let tail = 0;
  while (head < shared && before[head] === after[head]) head++;
  while (head + tail < shared && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const lastLine = before.length - tail;
  const range = new Range(head + 1, 1, lastLine, model.getLineMaxColumn(lastLine));
  model.pushEditOperations(
    null,
    [{ range, text: after.slice(head, after.length - tail).join('\n') }],
    () => null,
  );
  model.pushStackElement();
}

export function markProblems(model: editor.ITextModel, problems: readonly Problem[]): void {
  const markers = problems.flatMap(({ line, column, message, hint }) => {
    if (!line) return [];
    const start = model.validatePosition({ lineNumber: line, column: column ?? 1 });
    const { lineNumber } = start;
    const [token = ' '] = NAME_OR_STRING.exec(model.getLineContent(lineNumber).slice(start.column - 1)) ?? [];
    return {
      severity: MarkerSeverity.Error,
      message: hint ? `${message}\n${hint}` : message,
      startLineNumber: lineNumber,
      endLineNumber: lineNumber,
      startColumn: column ? start.column : model.getLineFirstNonWhitespaceColumn(lineNumber),
      endColumn: column ? start.column + token.length : model.getLineMaxColumn(lineNumber),
    };
  });
  editor.setModelMarkers(model, 'tarn', markers);
}
