import { registerCompletion } from './completion.ts';
import { type EditorDocument, markProblems, openDocument, replaceText } from './documents.ts';
import type { EditorHandle, EditorOptions, TextRange } from './editor-types.ts';
import { editor, KeyCode, KeyMod, Range } from './monaco.ts';
import { registerSqlLanguages } from './sql-language.ts';
import { followTheme } from './theme.ts';

const SETTINGS: editor.IStandaloneEditorConstructionOptions = {
  model: null,
  automaticLayout: true,
  // A text area, unlike the newer EditContext, is known to every screen reader and to "is the user typing?" checks.
  editContext: false,
  fontFamily: "'JetBrains Mono', ui-monospace, monospace",
  fontSize: 13,
  lineHeight: 20,
  lineNumbersMinChars: 4,
  padding: { top: 8, bottom: 8 },
  folding: false,
  minimap: { enabled: false },
  overviewRulerBorder: false,
  hideCursorInOverviewRuler: true,
  renderLineHighlightOnlyWhenFocus: true,
  renderFinalNewline: 'on',
  renderValidationDecorations: 'on',
  scrollBeyondLastLine: false,
  scrollbar: {
    verticalScrollbarSize: 10,
    horizontalScrollbarSize: 10,
    useShadows: false,
    alwaysConsumeMouseWheel: false,
  },
  // Pasted text can hide characters that change a name. Letters of other alphabets are no cause for alarm.
  unicodeHighlight: { invisibleCharacters: true, ambiguousCharacters: false, nonBasicASCII: false },
  // Enter after a finished word starts a new line, as it would with no list open.
  acceptSuggestionOnEnter: 'smart',
  suggest: { showWords: false, matchOnWordStartOnly: true },
};

interface SuggestController extends editor.IEditorContribution {
  cancelSuggestWidget(): void;
}

const views = new Set<EditorView>();

// Left alone, Monaco starts its worker from a blob, which the content security policy forbids.
globalThis.MonacoEnvironment = {
  getWorker: () => new Worker(new URL('./editor-worker.ts', import.meta.url), { type: 'module' }),
};
// The page holds only the lines in view, so this is how browser tests read an editor's whole text.
Object.assign(globalThis, { monaco: { editor } });

registerSqlLanguages();
registerCompletion((model) => [...views].find((view) => view.shows(model))?.options);
followTheme();
// Monaco would take this as the start of a chord, and keep it from the command palette.
editor.addKeybindingRule({ keybinding: KeyMod.CtrlCmd | KeyCode.KeyK, command: null });
void document.fonts.load("13px 'JetBrains Mono'").then(() => editor.remeasureFonts());

/** One Monaco editor, kept in step with its options. */
export class EditorView implements EditorHandle {
  options?: EditorOptions;
  private readonly editor: editor.IStandaloneCodeEditor;
  private readonly lifetime = new AbortController();
  private document?: EditorDocument;
  private isUpdating = false;
  private isLeaving = false;

  constructor(private readonly host: HTMLElement) {
    // A dialog is centred by a transform, inside which fixed positions are wrong.
    this.editor = editor.create(host, {
      ...SETTINGS,
      fixedOverflowWidgets: !host.closest('[role="dialog"]'),
    });
    this.editor.onDidChangeModelContent(({ changes }) => {
      // Monaco would filter a late answer about one word by the next word, and not ask again.
      if (changes.some(({ text }) => /[^\p{L}\p{N}_]/u.test(text))) this.cancelSuggestions();
      if (!this.isUpdating) this.options?.onChange?.(this.editor.getValue());
    });
    this.editor.onDidBlurEditorText(() => this.setLeaving(false));
    addEventListener('keydown', (event) => this.onKeyDown(event), {
      capture: true,
      signal: this.lifetime.signal,
    });
    views.add(this);
  }

  update(options: EditorOptions): void {
    const previous = this.options;
    const { path, language, value, label, readOnly = false, problems = [] } = options;
    const isAnother = path !== previous?.path;
    this.options = options;
    if (isAnother || !this.document) {
      this.rememberView();
      this.document = openDocument(path, language, value);
      this.editor.setModel(this.document.model);
      this.editor.restoreViewState(this.document.viewState);
    }
    const { model } = this.document;
    if (model.getLanguageId() !== language) editor.setModelLanguage(model, language);
    if (isAnother || value !== previous.value) {
      this.isUpdating = true;
      replaceText(model, value);
      this.isUpdating = false;
    }
    if (isAnother || JSON.stringify(problems) !== JSON.stringify(previous.problems ?? []))
      markProblems(model, problems);
    this.editor.updateOptions({
      ariaLabel: label,
      readOnly,
      tabFocusMode: readOnly || this.isLeaving,
      quickSuggestions: { other: true, strings: language !== 'sql', comments: false },
    });
  }

  shows(model: editor.ITextModel): boolean {
    return this.document?.model === model && this.editor.hasWidgetFocus();
  }

  reveal(lineNumber: number, column = 1): void {
    this.editor.setPosition({ lineNumber, column });
    this.editor.revealPositionInCenterIfOutsideViewport({ lineNumber, column });
  }

  focus(): void {
    this.editor.focus();
  }

  selection(): TextRange {
    const model = this.editor.getModel();
    const range = this.editor.getSelection();
    if (!model || !range) return { start: 0, end: 0 };
    return {
      start: model.getOffsetAt(range.getStartPosition()),
      end: model.getOffsetAt(range.getEndPosition()),
    };
  }

  insert(text: string): void {
    this.editor.pushUndoStop();
    this.editor.executeEdits('tarn', [
      { range: this.editor.getSelection() ?? new Range(1, 1, 1, 1), text, forceMoveMarkers: true },
    ]);
    this.editor.pushUndoStop();
  }

  dispose(): void {
    views.delete(this);
    this.lifetime.abort();
    this.rememberView();
    this.editor.dispose();
  }

  /** Unlike the hideSuggestWidget command, this also drops a request that is still pending. */
  private cancelSuggestions(): void {
    this.editor.getContribution<SuggestController>('editor.contrib.suggestController')?.cancelSuggestWidget();
  }

  private rememberView(): void {
    if (this.document) this.document.viewState = this.editor.saveViewState();
  }

  private onKeyDown(event: KeyboardEvent): void {
    if (!this.editor.hasTextFocus() || event.key === 'Tab' || event.key === 'Shift') return;
    const { onRun, onSave, readOnly } = this.options ?? {};
    const isCommand = (event.ctrlKey || event.metaKey) && !event.shiftKey && !event.altKey;
    const action = isCommand && (event.key === 'Enter' ? onRun : event.key.toLowerCase() === 's' && onSave);
    if (action) {
      event.preventDefault();
      event.stopPropagation();
      this.cancelSuggestions();
      action();
    }
    // Tab indents, so Escape then Tab is the way out. That Escape must not also close a dialog round the editor.
    const isEscape = event.key === 'Escape';
    if (isEscape && !this.isLeaving && !readOnly) event.preventDefault();
    this.setLeaving(isEscape && !this.host.querySelector('.suggest-widget.visible'));
  }

  private setLeaving(isLeaving: boolean): void {
    if (isLeaving === this.isLeaving) return;
    this.isLeaving = isLeaving;
    this.editor.updateOptions({ tabFocusMode: isLeaving || Boolean(this.options?.readOnly) });
  }
}
