import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, utils } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { sql, tarn } from '#support/cli';
import { tempWorkspace } from '#support/workspace';

const QUERY = "SELECT '=1+1' AS formula, sum(9007199254740993) AS total";

test('--output picks the format by its ending, and only a file has its formulas guarded', async () => {
  const root = tempWorkspace();
  const save = async (name, query = QUERY) =>
    (await tarn(root, ['sql', query, '--output', join(root, name)])).code;
  const names = ['a.csv', 'a.parquet', 'a.XLSX', 'lake/a.csv'];
  expect(await Promise.all(names.map((name) => save(name)))).toEqual([0, 0, 0, 2]);

  const rows = [{ formula: '=1+1', total: '9007199254740993' }];
  expect(await sql(root, "FROM 'a.parquet'")).toEqual(rows);
  expect(utils.sheet_to_json(read(readFileSync(join(root, 'a.XLSX'))).Sheets.Sheet1)).toEqual(rows);
  expect(readFileSync(join(root, 'a.csv'), 'utf8')).toBe("formula,total\n'=1+1,9007199254740993\n");
  expect((await tarn(root, ['sql', QUERY, '--format', 'csv'])).stdout).toBe(
    'formula,total\n=1+1,9007199254740993\n',
  );

  expect(await save('failed.csv', "SELECT error('no')")).toBe(1);
  expect(existsSync(join(root, 'failed.csv'))).toBe(false);
});
