import { languages } from './monaco.ts';

// DuckDB has some 500 keywords, but most (name, year, value) are far more often columns.
const KEYWORDS = `all analyze and anti any array as asc asof at between both by case cast collate columns cross cube
  current desc describe distinct else end escape except exclude exists explain fetch filter following for from full glob
  group grouping having ilike in inner intersect interval into is join lateral leading left like limit materialized
  natural not nulls offset on or order outer over partition pivot positional preceding qualify recursive rename right
  rollup rows sample select semi show similar summarize table tablesample then to trailing try_cast unbounded union
  unpivot using values when where window with within`;
const TYPES = `bigint blob boolean date decimal double float hugeint int integer json numeric real smallint time
  timestamp timestamptz tinyint ubigint uinteger usmallint utinyint uuid varchar`;
const TEMPLATE_KEYWORDS = `and call elif else endcall endfor endif endmacro endraw endset endtest false for if in is
  macro none not or raw set test true`;

const words = (list: string) => list.split(/\s+/);

function grammar(templated: boolean): languages.IMonarchLanguage {
  const template: languages.IMonarchLanguageRule[] = templated
    ? [
        [/\{#/, 'comment', '@templateComment'],
        [/\{[{%][-+]?/, 'template', '@template'],
      ]
    : [];
  return {
    ignoreCase: true,
    unicode: true,
    keywords: words(KEYWORDS),
    types: words(TYPES),
    constants: ['null', 'true', 'false'],
    templateKeywords: words(TEMPLATE_KEYWORDS),
    name: /[\p{L}_][\p{L}\p{M}\p{N}_$]*/u,
    tokenizer: {
      root: [
        ...template,
        [/--.*/, 'comment'],
        [/\/\*/, 'comment', '@comment'],
        [/e'/, 'string', '@escapedString'],
        [/'/, 'string', '@string'],
        [/\$(\w*)\$/, 'string', '@dollarString.$1'],
        [/"[^"]*"?/, ''],
        [/\d[\d_]*(\.\d*)?(e[-+]?\d+)?/, 'number'],
        [/\.@name/, ''],
        [/@name(?=\()/, { cases: { '@keywords': 'keyword', '@types': 'type', '@default': 'function' } }],
        [
          /@name/,
          { cases: { '@keywords': 'keyword', '@types': 'type', '@constants': 'number', '@default': '' } },
        ],
      ],
      comment: [
        [/\/\*/, 'comment', '@push'],
        [/\*\//, 'comment', '@pop'],
        [/[^*/]+|./, 'comment'],
      ],
      string: [...template, [/'/, 'string', '@pop'], [/[^'{]+|./, 'string']],
      escapedString: [
        [/'/, 'string', '@pop'],
        [/[^'\\]+|\\.?/, 'string'],
      ],
      dollarString: [
        [/\$(\w*)\$/, { cases: { '$1==$S2': { token: 'string', next: '@pop' }, '@default': 'string' } }],
        [/[^$]+|./, 'string'],
      ],
      templateComment: [
        [/#\}/, 'comment', '@pop'],
        [/[^#]+|./, 'comment'],
      ],
      template: [
        [/[-+]?[}%]\}/, 'template', '@pop'],
        [/'([^'\\]|\\.)*'|"([^"\\]|\\.)*"/, 'string'],
        [/\d+(\.\d+)?/, 'number'],
        [/@name/, { cases: { '@templateKeywords': 'keyword', '@default': 'template' } }],
      ],
    },
  };
}

export function registerSqlLanguages(): void {
  for (const id of ['sql', 'jinja-sql']) {
    languages.register({ id });
    languages.setMonarchTokensProvider(id, grammar(id === 'jinja-sql'));
    languages.setLanguageConfiguration(id, {
      comments: { lineComment: '--', blockComment: ['/*', '*/'] },
      brackets: [
        ['(', ')'],
        ['[', ']'],
      ],
      autoClosingPairs: ['()', '[]', "''", '""'].map((pair) => ({
        open: pair.charAt(0),
        close: pair.charAt(1),
        notIn: ['string', 'comment'],
      })),
    });
  }
}
