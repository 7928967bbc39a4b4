import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import type { Pipeline } from '../../../api/types.ts';
import type { Completion } from '../../../components/editor/editor-types.ts';
import { splitName } from '../../../format/layer.ts';

export interface Vocabulary {
  nodes: readonly OutlineNode[];
  params: Pipeline['params'];
  macros: readonly string[];
}

const FUNCTIONS = [
  'ref',
  'source',
  'var',
  'config',
  'changes',
  'is_incremental',
  'env_var',
  'this',
  'run_date',
  'is_scheduled()',
];

const ARGUMENT =
  /\b(?<call>ref|source|var)\s*\(\s*(?:['"](?<first>[^'"]*)['"]\s*,\s*)?['"](?<typed>[^'"\n]*)$/;

/** Names for the argument at the cursor, whole calls inside a tag, and whole tags after FROM and JOIN. */
export function completeTemplate(
  text: string,
  offset: number,
  { nodes, params, macros }: Vocabulary,
): Completion[] {
  const before = text.slice(0, offset);
  const short = (node: OutlineNode) => splitName(node.name).table;
  const sources = nodes.filter((node) => node.kind === 'source');
  const models = nodes.filter((node) => node.kind !== 'source');
  const refName = (node: OutlineNode) =>
    models.filter((other) => short(other) === short(node)).length > 1 ? node.name : short(node);
  const callOf = (node: OutlineNode) =>
    node.kind === 'source' ? `source('bronze', '${short(node)}')` : `ref('${refName(node)}')`;
  const table = (node: OutlineNode, label: string, insert?: string): Completion => ({
    label,
    insert,
    kind: 'table',
    detail: splitName(node.name).schema,
    documentation: node.description,
  });

  const { call, first, typed = '' } = ARGUMENT.exec(before.slice(-300))?.groups ?? {};
  if (call) {
    const from = offset - typed.length;
    const quote = before[from - 1] ?? "'";
    const names: Completion[] =
      call === 'var'
        ? params.map(({ name, description }) => ({
            label: name,
            detail: 'param',
            documentation: description,
          }))
        : call === 'ref'
          ? models
              .filter((node) => !first || node.pipeline === first)
              .map((node) => table(node, refName(node)))
          : sources.map((node) =>
              table(node, short(node), first ? undefined : `bronze${quote}, ${quote}${short(node)}`),
            );
    return names.map((completion) => ({ ...completion, from }));
  }
  if (/\{[{%](?:(?![%}]\})[^])*$/.test(before.slice(-2000))) {
    return [
      ...[...FUNCTIONS, ...macros.filter((name) => !name.startsWith('test_'))].map((label): Completion => ({
        label,
        kind: 'function',
      })),
      ...nodes.map((node) => table(node, callOf(node))),
    ];
  }
  if (!/\b(from|join)\s+\w*$/i.test(before.slice(-300))) return [];
  return nodes.map((node) => table(node, short(node), `{{ ${callOf(node)} }}`));
}
