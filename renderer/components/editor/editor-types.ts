import type { Problem } from '../../../electron/api/contract.ts';

export type Language = 'sql' | 'jinja-sql' | 'yaml' | 'plaintext';

export interface Completion {
  label: string;
  kind?: 'schema' | 'table' | 'column' | 'function' | 'keyword' | 'property' | 'value';
  /** What is typed, if that is not the label. */
  insert?: string;
  /** The offset where the replaced text starts. By default, the start of the word at the cursor. */
  from?: number;
  /** A few words beside the label, such as a type. */
  detail?: string;
  documentation?: string;
}

/** Offsets into the text. They are equal when there is only a cursor. */
export interface TextRange {
  start: number;
  end: number;
}

export interface EditorOptions {
  /** Identifies the text: its undo history, cursor and scroll position are kept under this key. */
  path: string;
  language: Language;
  value: string;
  label: string;
  readOnly?: boolean;
  placeholder?: string;
  /** Those with a line are marked in the text. */
  problems?: readonly Problem[];
  onChange?: (value: string) => void;
  /** Ctrl+S. */
  onSave?: () => void;
  /** Ctrl+Enter. */
  onRun?: () => void;
  /** Offered in the order given, before SQL's own. */
  complete?: (request: { text: string; offset: number }) => Completion[] | Promise<Completion[]>;
}

export interface EditorHandle {
  /** Moves the cursor there, and scrolls to it. Both count from 1. */
  reveal(line: number, column?: number): void;
  focus(): void;
  selection(): TextRange;
  /** Types over the selection. */
  insert(text: string): void;
}
