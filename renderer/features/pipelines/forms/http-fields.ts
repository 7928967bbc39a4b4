import { readList, showList } from './typed-values.ts';
import { asText, type Typed, valueAt, type YamlField } from './yaml-fields.tsx';

type Codec = NonNullable<YamlField['codec']>;

/** Digits become a number only if it is written the same way, so `007` stays text. */
function scalarOf(text: string): string | number {
  return /^-?\d/.test(text) && String(Number(text)) === text ? Number(text) : text;
}

const pairs: Codec = {
  show: (value) =>
    Object.entries(value ?? {})
      .map(([name, each]) => `${name}: ${[each].flat().map(asText).join(',')}`)
      .join('\n'),
  read: (text) =>
    Object.fromEntries(
      [...text.matchAll(/^\s*([^:=\s][^:=\n]*)[:=]?(.*)$/gm)].map(([, name = '', value = '']) => [
        name.trim(),
        scalarOf(value.trim()),
      ]),
    ),
};

/** A template, a list with commas, or JSON where the items are mappings. */
const items: Codec = {
  show: (value) =>
    Array.isArray(value) && value.every((item) => typeof item === 'string') ? showList(value) : asText(value),
  read(text) {
    try {
      const parsed: unknown = JSON.parse(text);
      if (Array.isArray(parsed)) return parsed as unknown[];
    } catch {
      if (/^\s*[[{]/.test(text)) return text;
    }
    return readList(text, 'text');
  },
};

const PAGINATIONS = {
  '': 'One page',
  page: 'Page number',
  offset: 'Offset',
  cursor: 'Cursor in the reply',
  next_url: 'Next address in the reply',
  link_header: 'Link header',
};

export function httpFields(content: unknown, typed: Typed): YamlField[] {
  const fields: YamlField[] = [
    { path: ['url'], label: 'Address', placeholder: 'https://api.example.com/orders/{{ item }}' },
    {
      path: ['enabled'],
      label: 'Make requests',
      choices: { '': 'Only when the param live is true', true: 'On every run', false: 'Never' },
      codec: {
        show: (value) => asText(value).replace(/^\{\{ var\('live'(, false)?\) \}\}$/, ''),
        read: (text) => (text === 'true' || text === 'false' ? text === 'true' : text),
      },
    },
    { path: ['query'], label: 'Query params', placeholder: 'limit: 100', multiline: true, codec: pairs },
    {
      path: ['headers'],
      label: 'Headers',
      placeholder: "authorization: Bearer {{ env_var('API_KEY') }}",
      hint: "One name: value a line. Write a key as {{ env_var('NAME') }}, which keeps it out of the workspace.",
      multiline: true,
      codec: pairs,
    },
    {
      path: ['for_each'],
      label: 'For each',
      placeholder: 'One request',
      hint: "A list such as a, b or {{ var('name') }}. Each {{ item }} makes a request.",
      codec: items,
    },
    { path: ['records'], label: 'Path to the records', placeholder: 'The whole reply' },
    ...paginationFields(content, typed),
    { path: ['rate_limit'], label: 'Rate limit', placeholder: 'None, or such as 30/m' },
    { path: ['timeout'], label: 'Time limit', placeholder: '20s' },
    { path: ['max_size'], label: 'Size limit', placeholder: '25MB' },
  ];
  return fields.map((field) => ({ ...field, path: ['http', ...field.path] }));
}

function paginationFields(content: unknown, { Pages: chosen }: Typed): YamlField[] {
  const type = chosen ?? asText(valueAt(content, ['http', 'pagination', 'type']));
  const detail = (key: string, label: string, placeholder: string, types: string[]): YamlField[] => {
    // Choosing a type starts its settings afresh.
    const show = (value: unknown) => (chosen === undefined ? asText(value) : '');
    return types.includes(type)
      ? [{ path: ['pagination', key], label, placeholder, codec: { show, read: scalarOf } }]
      : [];
  };
  return [
    {
      path: ['pagination'],
      label: 'Pages',
      choices: PAGINATIONS,
      codec: { show: (value) => asText(valueAt(value, ['type'])), read: (text) => ({ type: text }) },
    },
    ...detail('param', 'Page param', type, ['page', 'offset', 'cursor']),
    ...detail('start', 'Start at', type === 'page' ? '1' : '0', ['page', 'offset']),
    ...detail('path', 'Path to the next page', 'meta.next', ['cursor', 'next_url']),
    ...detail('max_pages', 'Page limit', '100', Object.keys(PAGINATIONS).filter(Boolean)),
  ];
}
