import { posix } from 'node:path';
import { z } from 'zod';
import { identifier } from '../compute/sql.ts';
import type { Engine } from '../engines.ts';
import { TarnError, type Place } from '../errors.ts';
import { suggest } from '../suggest.ts';
import { splitTableName, type TableName } from '../table-name.ts';
import type { TestDeclaration } from '../workspace/properties.ts';
import type { TextFile } from '../workspace/text-file.ts';
import { validate } from '../workspace/validate.ts';
import { placeOfWord } from './compile-model.ts';
import { compile, type Compiled, type PipelineScope } from './compile.ts';
import { BUILT_IN_FILE } from './generic-tests.ts';
import { layerConfigs } from './model-config.ts';
import { QUOTING } from './quoting.ts';
import { splitConfig, testConfigSchema, type TestConfig } from './test-config.ts';

export interface CompiledTest {
  name: string;
  pipeline: string;
  config: TestConfig;
  /** Its rows may word the failure themselves. */
  speaks: boolean;
  place: Place;
  compiled: Compiled;
  /** The table that a generic test was declared on. */
  subject?: TableName;
  renderFor: (engine: Engine) => CompiledTest;
}

const declarationSchema = z.looseObject({
  name: z.string().optional(),
  description: z.string().optional(),
  config: z.record(z.string(), z.unknown()).optional(),
  arguments: z.record(z.string(), z.unknown()).optional(),
});

export function compileSingularTest(template: TextFile, scope: PipelineScope): CompiledTest {
  const compiled = compile(template, scope);
  const config = validate(testConfigSchema.omit({ where: true }), compiled.config, () =>
    placeOfWord(template, 'config'),
  );
  const name = posix.parse(template.file).name;
  return {
    name,
    pipeline: scope.pipeline,
    config,
    speaks: true,
    place: { file: template.file },
    compiled,
    renderFor: (engine) => compileSingularTest(template, { ...scope, engine }),
  };
}

export function compileGenericTest(
  subject: TableName,
  declaration: TestDeclaration,
  scope: PipelineScope,
): CompiledTest {
  const { test, column, place } = declaration;
  const macro = `test_${test}`;
  if (!scope.macros.has(macro)) {
    const known = [...scope.macros.keys()]
      .filter((name) => name.startsWith('test_'))
      .map((name) => name.slice(5));
    throw new TarnError('invalid', `There is no test "${test}".`, { ...place, hint: suggest(test, known) });
  }
  const declared = validate(declarationSchema, declaration.settings, () => place);
  // dbt takes config and arguments under their own keys, or loose beside them.
  const { name, description: _, config: nested, arguments: listed, ...rest } = declared;
  const { config: beside, others: loose } = splitConfig(rest);
  const given = layerConfigs(beside, nested);
  const { where: filter } = validate(testConfigSchema, given, () => place);

  const { relation } = QUOTING[scope.engine];
  const values = {
    model: filter ? `(select * from ${relation(subject)} where ${filter}\n) as filtered` : relation(subject),
    ...(column !== undefined && { column_name: columnSql(column) }),
    ...loose,
    ...listed,
  };
  const call = Object.entries(values).map(([key, value]) => `${key}=${argumentCode(key, value)}`);
  const text = `{% do ref('${subject}') %}{{ ${macro}(${call.join(', ')}) }}`;
  const compiled = atDeclaration(declaration, () =>
    compile({ file: '', text }, scope, { values: { given: values } }),
  );
  return {
    name: name ?? [test, splitTableName(subject).table, column].filter(Boolean).join('_'),
    pipeline: scope.pipeline,
    config: validate(testConfigSchema, layerConfigs(compiled.config, given), () => place),
    speaks: test === 'freshness',
    place,
    compiled,
    subject,
    renderFor: (engine) => compileGenericTest(subject, declaration, { ...scope, engine }),
  };
}

/** A column is quoted, so that `order` and `unit price` work; an expression such as `lower(email)` is left as it is. */
function columnSql(column: string): string {
  return /^[\p{L}\p{N}_ -]+$/u.test(column) ? identifier(column) : column;
}

/** As in dbt, an argument that is a call of `ref`, `source` or `var` is evaluated; any other is data. */
function argumentCode(key: string, value: unknown): string {
  const text = typeof value === 'string' ? value.trim() : '';
  const code = /^\{\{(?<braced>[^{}]+)\}\}$|^(?<bare>(?:ref|source|var|env_var)\s*\(.*\))$/.exec(
    text,
  )?.groups;
  return code?.braced ?? code?.bare ?? `given[${JSON.stringify(key)}]`;
}

/** A fault in the generated call or in a built-in test is the declaration's fault. */
function atDeclaration<T>({ test, place }: TestDeclaration, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TarnError) || ![BUILT_IN_FILE, ''].includes(error.problem.file ?? '')) throw error;
    const hint = error.problem.hint ?? `Check the arguments of ${test}.`;
    throw new TarnError('invalid', `The test ${test} cannot be set up. ${error.message}`, { ...place, hint });
  }
}
