import { create } from 'zustand';
import type { Place } from '../../../electron/api/contract.ts';
import type { OutlineNode } from '../../../electron/api/handlers/pipelines.ts';
import { href } from '../../app/route.ts';

export type FileKind = 'manifest' | 'model' | 'test' | 'macro' | 'yaml' | 'other';

export function kindOf(file: string): FileKind {
  const path = pathInPipeline(file);
  if (/^pipeline\.ya?ml$/.test(path)) return 'manifest';
  if (/\.ya?ml$/i.test(path)) return 'yaml';
  if (/^snapshots\/.*\.sql$/i.test(path)) return 'model';
  if (/^tests\/generic\/.*\.sql$/i.test(path)) return 'macro';
  const folder = /^(model|test|macro)s\/.*\.sql$/i.exec(path)?.[1];
  return folder === 'model' || folder === 'test' || folder === 'macro' ? folder : 'other';
}

export function pipelineOf(file: string): string {
  return file.split('/')[1] ?? '';
}

export function pathInPipeline(file: string): string {
  return file.split('/').slice(2).join('/');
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
    const file = ['pipelines', pipeline, ...path].join('/');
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
