import { call } from '../../api/client.ts';
import type { Completion, EditorOptions } from './editor-types.ts';
import { type editor, languages, Range } from './monaco.ts';

const { CompletionItemKind: Kind } = languages;

const KINDS = {
  schema: Kind.Module,
  table: Kind.Struct,
  column: Kind.Field,
  function: Kind.Function,
  keyword: Kind.Keyword,
  property: Kind.Property,
  value: Kind.Value,
};

const TRIGGERS = { sql: ['.'], 'jinja-sql': ['.', "'", '"'], yaml: [] };

/** Monaco's providers are global, so each request is passed to the editor that shows the text. */
export function registerCompletion(optionsOf: (model: editor.ITextModel) => EditorOptions | undefined): void {
  for (const [language, triggerCharacters] of Object.entries(TRIGGERS)) {
    languages.registerCompletionItemProvider(language, {
      triggerCharacters,
      async provideCompletionItems(model, position) {
        const request = { text: model.getValue(), offset: model.getOffsetAt(position) };
        const wordStart = position.with(undefined, model.getWordUntilPosition(position).startColumn);
        const completions = await gather(optionsOf(model), request);
        return {
          suggestions: completions.map(
            ({ label, kind = 'value', insert, from, detail, documentation }, index) => ({
              label: { label, description: detail },
              kind: KINDS[kind],
              insertText: insert ?? label,
              documentation,
              sortText: String(index).padStart(6, '0'),
              range: Range.fromPositions(
                from === undefined ? wordStart : model.getPositionAt(from),
                position,
              ),
            }),
          ),
        };
      },
    });
  }
}

async function gather(
  options: EditorOptions | undefined,
  request: { text: string; offset: number },
): Promise<Completion[]> {
  // A source that fails offers nothing: an error would only interrupt the typing.
  const answers = await Promise.allSettled([
    Promise.resolve(options?.complete?.(request) ?? []),
    options?.language === 'yaml' ? Promise.resolve([]) : call('console/complete', request),
  ]);
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
}
