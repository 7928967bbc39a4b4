import { TarnError } from '../../errors.ts';
import { editYaml, valueAt, yamlValue, type YamlEdit } from '../../workspace/edit/yaml.ts';
import { YamlFile } from '../../workspace/yaml-file.ts';
import { planWorkspace } from '../plan.ts';
import { referenceTo } from '../references.ts';
import type { ChangeOf, Effects } from './change.ts';
import { sectionOf, type Project } from './project.ts';

type Path = YamlEdit['path'];

const TEST_KEYS = ['data_tests', 'tests'];

/** Declares a generic test, and the entries for its table and column if they are missing. */
export function addTest(project: Project, { table, column, test }: ChangeOf<'add-test'>): Effects {
  const declared = project.table(table);
  const { pipeline } = declared;
  const section = sectionOf(declared);
  const folder =
    declared.kind === 'model' && section === 'models' ? `models/${declared.model.schema}` : section;
  const entry =
    declared.kind === 'model' || declared.kind === 'seed'
      ? (project.entries(pipeline).find((each) => each.table === table) ?? {
          file: `${pipeline.directory}/${folder}/schema.yml`,
          path: undefined,
        })
      : { file: project.manifest(pipeline), path: project.sourcePath(table) };
  const { file } = entry;
  let text = project.text(file);

  const itemsAt = (path: Path) => listAt(yamlValue(text), path);
  const append = (path: Path, value: unknown): Path => {
    const last = [...path, itemsAt(path).length];
    text = editYaml(text, [{ path: last, value }]);
    return last;
  };
  const named = (path: Path, name: string): Path => {
    const index = itemsAt(path).findIndex((item) => valueAt(item, ['name']) === name);
    return index < 0 ? append(path, { name }) : [...path, index];
  };

  const described = entry.path ?? named([section], referenceTo(table, project.catalog, pipeline.name).name);
  const owner = column === undefined ? described : named([...described, 'columns'], column);
  const list = [...owner, TEST_KEYS.find((key) => itemsAt([...owner, key]).length > 0) ?? 'data_tests'];
  if (itemsAt(list).some((item) => JSON.stringify(item) === JSON.stringify(test))) {
    throw new TarnError('conflict', `${column ?? table} already has this test.`);
  }
  append(list, test);
  return { writes: { [file]: text } };
}

/** Removes a generic test's declaration. */
export function deleteTest(project: Project, { table, name }: ChangeOf<'delete-test'>): Effects {
  const step = planWorkspace(project.workspace).steps.find((each) => each.name === table);
  const { file, line, column } = step?.tests.find((test) => test.name === name)?.place ?? {};
  if (!file || !line) throw new TarnError('not-found', `No YAML file gives ${table} the test ${name}.`);
  const text = project.text(file);
  const yaml = new YamlFile(file, text);
  const content = yamlValue(text);
  const path = testPaths(content, []).find((candidate) => {
    const place = yaml.placeOf(candidate);
    return place.line === line && place.column === column;
  });
  if (!path)
    throw new TarnError('unsupported', 'This test comes from a YAML alias.', {
      file,
      line,
      hint: 'Delete it in the editor.',
    });
  const list = path.at(-1) === 'freshness' ? path : path.slice(0, -1);
  return { writes: { [file]: editYaml(text, [{ path: listAt(content, list).length > 1 ? path : list }]) } };
}

function testPaths(value: unknown, path: Path): Path[] {
  if (!Array.isArray(value)) {
    const entries = typeof value === 'object' ? Object.entries(value ?? {}) : [];
    return entries.flatMap(([key, inner]) =>
      key === 'freshness' ? [[...path, key]] : testPaths(inner, [...path, key]),
    );
  }
  const isTests = TEST_KEYS.includes(String(path.at(-1)));
  return value.flatMap((item, index) => (isTests ? [[...path, index]] : testPaths(item, [...path, index])));
}

function listAt(content: unknown, path: Path): unknown[] {
  const value = valueAt(content, path);
  return Array.isArray(value) ? value : [];
}
