import { join, posix } from 'node:path';
import { collectProblems, TarnError, type Problem } from '../errors.ts';
import { isValidName, NAME_RULE } from '../table-name.ts';
import type { DbtProject } from './dbt/project.ts';
import { readPipelineFile, type PipelineFile } from './pipeline-file.ts';
import { readPropertiesFile, type ModelProperties } from './properties.ts';
import { declaredSnapshots, readSnapshotFile } from './snapshots.ts';
import { listEntries, listFiles, readTextFile, withUnixLineEnds, type TextFile } from './text-file.ts';

export interface ModelFile extends TextFile {
  name: string;
  /** The first folder under `models/`. */
  schema: string;
  /** Config from outside the file, which any other overrides. */
  baseConfig?: Record<string, unknown>;
  /** In a dbt project: the name that `ref` knows it by, then others that select it. */
  knownAs?: string[];
}

export type SeedFile = Omit<ModelFile, 'text'>;

export interface Pipeline extends PipelineFile {
  name: string;
  /** Relative to the workspace. */
  directory: string;
  /** Snapshots too. */
  models: ModelFile[];
  seeds: SeedFile[];
  properties: ModelProperties[];
  tests: TextFile[];
  macros: TextFile[];
  /** Files that could not be read. The rest of the pipeline is loaded all the same, for the editor. */
  problems: Problem[];
  /** A dbt project has no models, seeds or properties until the planner has rendered these files. */
  dbt?: DbtProject;
}

/** Unsaved text, by file, to be read instead of what is on disk. */
export type Drafts = Readonly<Record<string, string>>;

const SQL = /\.sql$/i;
const YAML = /\.ya?ml$/i;

export function emptyPipeline(name: string, directory: string): Pipeline {
  const files = { models: [], seeds: [], properties: [], tests: [], macros: [] };
  return { name, directory, params: [], sources: [], ...files, problems: [] };
}

/** Gives the function that reads files and parses each. One that fails is left out and added to `problems`. */
export function fileReader(root: string, drafts: Drafts, problems: Problem[]) {
  return async <T>(files: string[], read: (file: TextFile) => T): Promise<T[]> => {
    const texts = await Promise.allSettled(
      files.map(async (file) => {
        const draft = drafts[file];
        return draft === undefined ? readTextFile(root, file) : { file, text: withUnixLineEnds(draft) };
      }),
    );
    return texts.flatMap(
      (text) =>
        collectProblems(problems, () => {
          if (text.status === 'rejected') throw text.reason;
          return [read(text.value)];
        }) ?? [],
    );
  };
}

export async function loadPipeline(root: string, name: string, drafts: Drafts = {}): Promise<Pipeline> {
  const directory = `pipelines/${name}`;
  const problems: Problem[] = [];
  if (!isValidName(name))
    problems.push({ file: directory, message: 'This cannot name a pipeline.', hint: NAME_RULE });

  const readEach = fileReader(root, drafts, problems);
  const matching = (files: string[], pattern: RegExp) => files.filter((file) => pattern.test(file));

  const [entries, modelFiles, testFiles, macroFiles, seedFiles, snapshotFiles] = await Promise.all([
    listEntries(join(root, directory)),
    listFiles(root, `${directory}/models`),
    listFiles(root, `${directory}/tests`),
    listFiles(root, `${directory}/macros`),
    listFiles(root, `${directory}/seeds`),
    listFiles(root, `${directory}/snapshots`),
  ]);
  const manifests = entries.map((entry) => `${directory}/${entry.name}`);
  const [manifest] = await readEach(matching(manifests, /\/pipeline\.ya?ml$/), readPipelineFile);
  const propertiesFiles = matching([...modelFiles, ...seedFiles, ...snapshotFiles], YAML);
  const properties = (await readEach(propertiesFiles, readPropertiesFile)).flat();
  const snapshots = await readEach(matching(snapshotFiles, SQL), (file) =>
    readSnapshotFile(file, properties),
  );
  const isGeneric = (file: string) => file.startsWith(`${directory}/tests/generic/`);
  return {
    name,
    directory,
    ...(manifest ?? { params: [], sources: [] }),
    models: [
      ...(await readEach(matching(modelFiles, SQL), (file) => toModel(file, directory))),
      ...snapshots.flat(),
      ...declaredSnapshots(properties),
    ],
    seeds: matching(seedFiles, /\.csv$/i).map((file) => toSeed(file, directory, properties)),
    properties,
    tests: await readEach(
      matching(
        testFiles.filter((file) => !isGeneric(file)),
        SQL,
      ),
      (file) => file,
    ),
    macros: await readEach(matching([...macroFiles, ...testFiles.filter(isGeneric)], SQL), (file) => file),
    problems,
  };
}

function toModel({ file, text }: TextFile, directory: string): ModelFile {
  const [schema, ...rest] = posix.relative(`${directory}/models`, file).split('/');
  if (!schema || rest.length === 0) {
    throw new TarnError('invalid', 'A model needs a folder, which names its schema.', {
      file,
      hint: 'Move it into models/silver/, models/gold/ or models/staging/.',
    });
  }
  return { file, text, schema, name: nameOf(file) };
}

function toSeed(file: string, directory: string, properties: readonly ModelProperties[]): SeedFile {
  const name = nameOf(file);
  const [folder = '', ...rest] = posix.relative(`${directory}/seeds`, file).split('/');
  const configured = properties.find((entry) => entry.name === name)?.config.schema;
  return {
    file,
    name,
    schema: typeof configured === 'string' ? configured : rest.length > 0 ? folder : 'seeds',
  };
}

/** With accents as they are typed in SQL and YAML, however the file system spells them. */
function nameOf(file: string): string {
  return posix.parse(file).name.normalize('NFC');
}
