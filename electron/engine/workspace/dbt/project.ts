import picomatch from 'picomatch';
import { MISSING, unless } from '../../storage/disk.ts';
import { access, readFile } from 'node:fs/promises';
import { join, posix, resolve } from 'node:path';
import { collectProblems, TarnError, type Problem } from '../../errors.ts';
import { toParams, paramsSchema, type Param } from '../params.ts';
import { readPipelineFile } from '../pipeline-file.ts';
import { emptyPipeline, fileReader, type Drafts, type Pipeline } from '../pipeline.ts';
import { decodeText, listEntries, listFiles, type TextFile } from '../text-file.ts';
import { isMapping, parseValue } from './base-context.ts';
import { pairs, str, toPlain, type Value } from './jinja/values.ts';
import { loadProfile } from './profile.ts';
import { parseProjectFile, PROJECT_FILE, type ProjectFile } from './project-file.ts';
import { describeTarget, type DbtTarget } from './target.ts';

/** A dbt project's files. What they declare depends on their Jinja, so the planner works that out. */
export interface DbtProject {
  project: ProjectFile;
  target: DbtTarget;
  vars: Map<string, Value>;
  models: TextFile[];
  snapshots: TextFile[];
  seeds: string[];
  properties: TextFile[];
  docs: TextFile[];
  warnings: Problem[];
}

/** `directory` is `.` for a project that is the workspace itself, which then takes its own name. */
export async function loadDbtPipeline(
  root: string,
  directory: string,
  targetName: string | undefined,
  drafts: Drafts = {},
): Promise<Pipeline> {
  const problems: Problem[] = [];
  const read = fileReader(root, drafts, problems);
  const inProject = (path: string) => posix.join(directory, path);
  const [project] = await read([inProject(PROJECT_FILE)], parseProjectFile);
  const name = directory === '.' ? (project?.content.name ?? 'dbt') : posix.basename(directory);
  const pipeline = { ...emptyPipeline(name, directory), problems };
  if (!project) return pipeline;

  const { paths } = project;
  const beside = (await listEntries(join(root, directory))).map((entry) => inProject(entry.name));
  const folders = [...new Set(Object.values(paths).flat())];
  const listed = new Set(
    (await Promise.all(folders.map((folder) => listFiles(root, inProject(folder))))).flat(),
  );
  const isIgnored = await ignoredFiles(root, directory);
  const under = (within: string[], pattern: RegExp) =>
    [...listed].filter(
      (file) =>
        !isIgnored(file) &&
        pattern.test(file) &&
        within.some((folder) => file.startsWith(`${inProject(folder)}/`)),
    );
  const texts = (files: string[]) => read(files, (file) => file);
  const generic = under(
    paths.tests.map((folder) => `${folder}/generic`),
    /\.sql$/i,
  );

  const unsupported = (files: string[], message: string, hint: string) =>
    files.map((file) => ({ file, message, hint }));
  const packages = await texts(beside.filter((file) => /(^|\/)(packages|dependencies)\.yml$/.test(file)));
  const warnings: Problem[] = [
    ...packages.flatMap(packageWarnings),
    ...unsupported(
      beside.filter((file) => /(^|\/)selectors\.yml$/.test(file)),
      'Named selectors are not supported.',
      'Write the selection after --select.',
    ),
    ...unsupported(
      under(paths.functions, /\.(sql|py)$/i),
      'User-defined functions are not supported.',
      'Create a DuckDB macro in on-run-start.',
    ),
  ];
  problems.push(
    ...unsupported(
      under(paths.models, /\.py$/i),
      'Python models are not supported.',
      'Rewrite it in SQL, or list it in .dbtignore.',
    ),
  );

  const profile = await loadProfile(root, project).catch((error: unknown) => {
    if (!(error instanceof TarnError)) throw error;
    problems.push(error.problem);
    return undefined;
  });
  const target = collectProblems(problems, () => describeTarget(project, profile, targetName, warnings));
  if (!target) return pipeline;
  if (target.databaseFile) {
    target.databaseFile = await access(resolve(root, directory, target.databaseFile)).then(
      () => target.databaseFile,
      () => undefined,
    );
  }

  const [manifest] = await read(
    beside.filter((file) => /(^|\/)pipeline\.ya?ml$/.test(file)),
    readPipelineFile,
  );
  const vars = projectVars(project);
  const declared = manifest?.params ?? [];
  return {
    ...pipeline,
    ...manifest,
    params: [
      ...declared,
      ...paramsOf(vars).filter((param) => !declared.some((other) => other.name === param.name)),
    ],
    tests: await texts(under(paths.tests, /\.sql$/i).filter((file) => !generic.includes(file))),
    macros: await texts([...under(paths.macros, /\.sql$/i), ...generic]),
    dbt: {
      project,
      target,
      vars,
      models: await texts(under(paths.models, /\.sql$/i)),
      snapshots: await texts(under(paths.snapshots, /\.sql$/i)),
      seeds: under(paths.seeds, /\.csv$/i),
      properties: await texts(under(folders, /\.ya?ml$/i)),
      docs: await texts(under(folders, /\.md$/i)),
      warnings,
    },
  };
}

/** .dbtignore has the patterns of .gitignore, where the last one that matches decides. */
async function ignoredFiles(root: string, directory: string): Promise<(file: string) => boolean> {
  const file = posix.join(directory, '.dbtignore');
  const bytes = await unless(MISSING, readFile(join(root, file)));
  const text = bytes ? decodeText(bytes, file) : '';
  const rules = (text.match(/^[^#\s].*/gm) ?? []).map((line) => {
    const pattern = line.trim().replace(/^!|\/$/g, '');
    const glob = pattern.includes('/') ? pattern.replace(/^\//, '') : `**/${pattern}`;
    return { ignores: !line.startsWith('!'), matches: picomatch([glob || '.', `${glob}/**`]) };
  });
  return (path) =>
    rules.findLast(({ matches }) => matches(posix.relative(directory, path)))?.ignores ?? false;
}

function packageWarnings({ file, text }: TextFile): Problem[] {
  return text.split('\n').flatMap((content, index) => {
    const [, name] =
      /^[\s-]*(?:package|git|local|tarball|private):\s*["']?(?:\S*@)?([^\s"']+)/.exec(content) ?? [];
    const hint =
      'Its models are not built and its tests are not run. Copy the macros that you use into macros/.';
    return name ? [{ file, line: index + 1, message: `dbt packages are not supported: ${name}.`, hint }] : [];
  });
}

/** Those under the project's own name override the global ones. */
function projectVars({ text, content }: ProjectFile): Map<string, Value> {
  const whole = parseValue(text);
  const all = new Map(pairs((whole instanceof Map && whole.get('vars')) || []));
  const scoped = isMapping(content.vars?.[content.name]) ? pairs(all.get(content.name)) : [];
  return new Map([...all, ...scoped].map(([name, value]) => [str(name), value]));
}

/** The vars that a run's form can show: plain values and lists of them. */
function paramsOf(vars: Map<string, Value>): Param[] {
  return [...vars].flatMap(([name, value]) => {
    const parsed = paramsSchema.safeParse({ [name]: { default: toPlain(value) } });
    return parsed.success ? toParams(parsed.data) : [];
  });
}
