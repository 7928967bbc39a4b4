import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { TarnError } from '../../errors.ts';
import { matcher } from '../../sources/files/inbox.ts';
import { readsInbox } from '../../sources/source-config.ts';
import type { TableName } from '../../table-name.ts';
import { deleteWorkspaceFile, readWorkspaceFile, writeWorkspaceFile } from '../../workspace/edit/files.ts';
import { editYaml, valueAt, yamlValue, type YamlEdit } from '../../workspace/edit/yaml.ts';
import { readPipelineFile } from '../../workspace/pipeline-file.ts';
import type { Choices, Destination } from './destination.ts';

const NEW_MANIFEST = 'description: Files brought in by import.\n';

/** The globs by which a source takes files; none if it takes all. A new source has a folder of its name. */
export function patternsOf({ owner, table, name }: Destination): string[] {
  const source = owner?.sources.find((each) => each.name === table);
  return source && readsInbox(source.config) ? [source.config.files?.path ?? []].flat() : [`${name}/`];
}

/**
 * Writes the source and its choices to pipeline.yml, so that it takes the inbox files `names`.
 * Resolves to the file, and the function that puts it back; or to nothing if it needed no change.
 */
export async function declareSource(root: string, destination: Destination, names: readonly string[]) {
  const { file, before } = await readManifest(root, destination);
  const original = before?.text ?? NEW_MANIFEST;
  const keys = Object.keys(valueAt(yamlValue(original), ['sources']) ?? {});
  const pathOf = (table: TableName) => [
    'sources',
    keys.find((key) => `bronze.${key.normalize('NFC').toLowerCase()}` === table) ?? destination.name,
  ];
  const text = editYaml(original, [
    ...(await patternEdits(destination, names, pathOf)),
    ...choiceEdits(destination, pathOf(destination.table)),
  ]);
  if (text === before?.text) return undefined;
  readPipelineFile({ file, text });
  const { hash } = await writeWorkspaceFile(root, file, text, before?.hash ?? null);
  return {
    file,
    undo: () =>
      before ? writeWorkspaceFile(root, file, before.text, hash) : deleteWorkspaceFile(root, file),
  };
}

async function readManifest(root: string, { owner, pipeline }: Destination) {
  const directory = owner?.directory ?? `pipelines/${pipeline}`;
  for (const file of ['pipeline.yml', 'pipeline.yaml'].map((name) => posix.join(directory, name))) {
    try {
      return { file, before: await readWorkspaceFile(root, file) };
    } catch (error) {
      if (!(error instanceof TarnError && error.code === 'not-found')) throw error;
    }
  }
  return { file: posix.join(directory, 'pipeline.yml'), before: undefined };
}

/** A file that the source's patterns miss is in a folder of the source's name, which then becomes its own. */
async function patternEdits(
  destination: Destination,
  names: readonly string[],
  pathOf: (table: TableName) => string[],
): Promise<YamlEdit[]> {
  const { table, name, owner } = destination;
  const folder = `${name}/`;
  const edit = (source: TableName, patterns: string[]) => ({
    path: [...pathOf(source), 'files', 'path'],
    value: patterns.length === 1 ? patterns.join() : patterns,
  });
  const patterns = patternsOf(destination);
  const takesAll = names.every(await matcher(patterns));
  const readsFiles = owner?.sources.some((source) => source.name === table && readsInbox(source.config));
  if (readsFiles && takesAll) return [];

  const edits = [edit(table, [...new Set([...patterns, folder])])];
  for (const { name: other, config } of owner?.sources ?? []) {
    const theirs = [config.files?.path ?? []].flat();
    const inFolder = names.filter((each) => each.startsWith(folder));
    if (other !== table && readsInbox(config) && inFolder.some(await matcher(theirs)))
      edits.push(edit(other, [...theirs, `!${folder}`]));
  }
  return edits;
}

function choiceEdits({ choices, saved }: Destination, base: string[]): YamlEdit[] {
  return (Object.keys({ ...saved, ...choices }) as (keyof Choices)[])
    .filter((key) => !isDeepStrictEqual(choices[key], saved[key]))
    .map((key) => ({ path: [...base, ...(key === 'keep' ? [] : ['files']), key], value: choices[key] }));
}
