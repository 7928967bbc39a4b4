import { create } from 'zustand';
import type { Output, Place } from '../../../electron/api/contract.ts';
import type { OutlineNode } from '../../../electron/api/handlers/pipelines.ts';
import { queryClient } from '../../api/client.ts';
import { href } from '../../app/route.ts';

export type FileKind = 'manifest' | 'model' | 'test' | 'macro' | 'yaml' | 'other';

export function kindOf(file: string): FileKind {
  const path = pathInPipeline(file);
  if (/^pipeline\.ya?ml$/.test(path)) return 'manifest';
  if (/\.ya?ml$/i.test(path)) return 'yaml';
  if (!/\.sql$/i.test(path)) return 'other';
  const within = (kind: keyof Paths) =>
    pathsOf(pipelineOf(file))[kind].some((folder) => path.startsWith(`${folder}/`));
  if (within('models') || within('snapshots')) return 'model';
  if (within('tests') && /^[^/]+\/generic\//.test(path)) return 'macro';
  return within('tests') ? 'test' : within('macros') ? 'macro' : 'other';
}

type Paths = Record<'models' | 'seeds' | 'snapshots' | 'tests' | 'macros', string[]>;

/** The workbench keeps this list loaded on every screen. */
function knownPipelines() {
  return queryClient.getQueryData<Output<'pipelines/list'>>(['pipelines/list', {}])?.pipelines ?? [];
}

function known(pipeline: string) {
  return knownPipelines().find(({ name }) => name === pipeline);
}

export function isDbtProject(pipeline: string): boolean {
  return known(pipeline)?.dbtPaths !== undefined;
}

export function pathsOf(pipeline: string): Paths {
  return (
    known(pipeline)?.dbtPaths ?? {
      models: ['models'],
      seeds: ['seeds'],
      snapshots: ['snapshots'],
      tests: ['tests'],
      macros: ['macros'],
    }
  );
}

/** `.` for a dbt project that is the workspace itself. */
export function directoryOf(pipeline: string): string {
  return known(pipeline)?.directory ?? `pipelines/${pipeline}`;
}

export function inboxOf(pipeline: string): string {
  return known(pipeline)?.inbox?.replace(/\/$/, '') ?? `inbox/${pipeline}`;
}

export function fileIn(pipeline: string, path: string): string {
  return `${directoryOf(pipeline)}/${path}`.replace(/^\.\//, '');
}

export function pipelineOf(file: string): string {
  if (file.startsWith('pipelines/')) return file.split('/')[1] ?? '';
  return knownPipelines().find(({ directory }) => directory === '.')?.name ?? '';
}

export function pathInPipeline(file: string): string {
  return file.replace(/^pipelines\/[^/]*\/?/, '');
}

export function baseName(file: string): string {
  return file.slice(file.lastIndexOf('/') + 1);
}

export function fileHref(file: string): string {
  return href('pipelines', pipelineOf(file), 'files', ...pathInPipeline(file).split('/'));
}

/** What a route names after its pipeline: `schema.table`, or `files` and a path. */
export function targetOf(pipeline: string, rest: string[], nodes: readonly OutlineNode[], unsaved: string[]) {
  const [name = '', ...path] = rest;
  if (name === 'files' && path.length > 0) {
    const file = fileIn(pipeline, path.join('/'));
    return { file, node: nodes.find((node) => node.kind !== 'source' && node.file === file) };
  }
  const table = name.normalize('NFC').toLowerCase();
  const node = nodes.find((each) => each.pipeline === pipeline && each.name === table);
  // A model that was deleted outside the app stays open for as long as it has unsaved text.
  const file = node?.file ?? unsaved.find((each) => pipelineOf(each) === pipeline && tableOf(each) === table);
  return file === undefined ? undefined : { file, node };
}

function tableOf(file: string): string | undefined {
  return /^models\/([^/]+)\/(?:.*\/)?(.*)\.sql$/.exec(pathInPipeline(file).toLowerCase())?.slice(1).join('.');
}

/** Where the editor should put its cursor, once it shows that file. */
export const useWantedPlace = create<{ place?: Place }>(() => ({}));

export function openPlace(place: Place): void {
  if (!place.file) return;
  useWantedPlace.setState({ place: { ...place } });
  location.hash = fileHref(place.file);
}
