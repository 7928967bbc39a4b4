import font from '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2?inline';
import styles from './export.module.css';

/** What a reader needs to know about the numbers once they have left the workbench. */
export interface Provenance {
  filters: { label: string; value: string }[];
  /** The pipelines that hold made-up data. */
  synthetic: string[];
}

/** Users' text enters an export only as text nodes, through this and `copyOf`, and the browser does the escaping. */
export function element(
  tag: string,
  className: string | undefined,
  ...children: (Node | string)[]
): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** A copy of part of the screen, less what works only in the workbench. */
export function copyOf(original: HTMLElement): HTMLElement {
  const copy = original.cloneNode(true) as HTMLElement;
  for (const each of copy.querySelectorAll(
    '[data-screen-only], button, .recharts-tooltip-wrapper, .recharts-tooltip-cursor, .recharts-active-dot',
  ))
    each.remove();
  for (const link of copy.querySelectorAll('a')) link.replaceWith(...link.childNodes);
  return copy;
}

export function provenanceOf({ filters, synthetic }: Provenance): HTMLElement {
  const warning = `Includes synthetic data (${synthetic.join(', ')})`;
  return element(
    'p',
    styles.provenance,
    ...(synthetic.length > 0 ? [element('span', styles.synthetic, warning)] : []),
    ...filters.map(({ label, value }) =>
      element('span', undefined, `${label}: `, element('b', undefined, value)),
    ),
  );
}

/** The workbench's own rules for these elements, with the font inside them and nothing left to fetch. */
export function stylesFor(root: HTMLElement): string {
  const classes = new Set([root, ...root.querySelectorAll('[class]')].flatMap((each) => [...each.classList]));
  const isWanted = (rule: CSSRule) => {
    if (rule.cssText.includes('url(')) return false;
    const named = rule instanceof CSSStyleRule ? [...rule.selectorText.matchAll(/\.([\w-]+)/g)] : [];
    return named.length === 0 || named.some(([, name = '']) => classes.has(name));
  };
  return [
    `@font-face { font-family: Inter; font-weight: 100 900; src: url(${font}) format('woff2'); }`,
    ...[...document.styleSheets].flatMap((sheet) =>
      [...sheet.cssRules].filter(isWanted).map((rule) => rule.cssText),
    ),
    `:root:root:root { color-scheme: ${currentTheme()}; }`,
  ].join('\n');
}

function currentTheme(): string {
  const { colorScheme } = getComputedStyle(document.documentElement);
  if (colorScheme === 'light' || colorScheme === 'dark') return colorScheme;
  return matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
}
