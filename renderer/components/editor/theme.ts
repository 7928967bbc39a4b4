import { editor } from './monaco.ts';

const SYNTAX = {
  '': 'text',
  comment: 'text-muted',
  delimiter: 'text-muted',
  operators: 'text-muted',
  keyword: 'accent',
  type: 'accent',
  function: 'code-function',
  template: 'code-template',
  number: 'warning',
  string: 'success',
  'string.yaml': 'text',
};

const PARTS = {
  foreground: 'text',
  focusBorder: 'accent',
  descriptionForeground: 'text-muted',
  'editor.background': 'surface',
  'editor.foreground': 'text',
  'editor.lineHighlightBackground': 'canvas',
  'editor.selectionBackground': 'code-selection',
  'editor.inactiveSelectionBackground': 'selected',
  'editorBracketHighlight.foreground1': 'text',
  'editorBracketHighlight.foreground2': 'text',
  'editorBracketHighlight.foreground3': 'text',
  'editorBracketHighlight.unexpectedBracket.foreground': 'danger',
  'editorBracketMatch.background': 'selected',
  'editorBracketMatch.border': 'border-strong',
  'editorCursor.foreground': 'accent',
  'editorError.foreground': 'danger',
  'editorIndentGuide.background1': 'border',
  'editorIndentGuide.activeBackground1': 'border-strong',
  'editorLineNumber.foreground': 'text-muted',
  'editorLineNumber.activeForeground': 'text',
  'editorOverviewRuler.errorForeground': 'danger',
  'editorSuggestWidget.selectedBackground': 'selected',
  'editorSuggestWidget.selectedForeground': 'text',
  'editorSuggestWidget.selectedIconForeground': 'text',
  'editorSuggestWidget.focusHighlightForeground': 'accent',
  'editorWidget.background': 'raised',
  'editorWidget.border': 'border-strong',
  'input.background': 'surface',
  'input.border': 'border-field',
  'list.highlightForeground': 'accent',
  'list.hoverBackground': 'hover',
};

/** Gives every editor the design tokens' colours, now and whenever the theme changes. */
export function followTheme(): void {
  const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
  const apply = () => {
    const chosen = document.documentElement.dataset.theme;
    const isDark = chosen === 'dark' || (chosen !== 'light' && systemIsDark.matches);
    editor.defineTheme('tarn', {
      base: isDark ? 'vs-dark' : 'vs',
      // Inheriting would let the base theme's narrower rules, such as string.sql, win over these.
      inherit: false,
      rules: Object.entries(SYNTAX).map(([token, name]) => ({ token, foreground: hexOf(name) })),
      colors: Object.fromEntries(Object.entries(PARTS).map(([part, name]) => [part, hexOf(name)])),
    });
    editor.setTheme('tarn');
  };
  apply();
  systemIsDark.addEventListener('change', apply);
  new MutationObserver(apply).observe(document.documentElement, { attributeFilter: ['data-theme'] });
}

/** Monaco takes only hexadecimal colours, and only an element can resolve `light-dark()`. */
function hexOf(token: string): string {
  const probe = document.createElement('span');
  probe.style.color = `var(--${token})`;
  document.body.append(probe);
  const channels = getComputedStyle(probe).color.match(/\d+/g) ?? [];
  probe.remove();
  return `#${channels.map((channel) => Number(channel).toString(16).padStart(2, '0')).join('')}`;
}
