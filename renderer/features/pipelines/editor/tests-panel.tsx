import { ArrowLeft, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Output } from '../../../../electron/api/contract.ts';
import type { OutlineNode } from '../../../../electron/api/handlers/pipelines.ts';
import { useApi } from '../../../api/client.ts';
import { Button } from '../../../components/controls/button.tsx';
import { IconButton } from '../../../components/controls/icon-button.tsx';
import { Table, type TableColumn } from '../../../components/display/table.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { StatusIcon } from '../../../components/feedback/status-icon.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';
import { formatCount } from '../../../format/quantity.ts';
import { describeSeverity, WORST_FIRST } from '../../../format/test-result.ts';
import text from '../../../styles/text.module.css';
import { kindOf, openPlace } from '../files.ts';
import { DeleteFileDialog, NewFileDialog } from '../forms/file-dialogs.tsx';
import { DeleteDialog } from '../forms/name-dialogs.tsx';
import { TestDialog } from '../forms/test-dialog.tsx';
import type { NodeState } from '../node-state.ts';
import { showDialog } from '../shown-dialog.ts';
import styles from './editor.module.css';

type Test = Output<'lake/tests'>[number];

/** A table's tests, run on its published version. */
export function TestsPanel({ node, state }: { node: OutlineNode; state?: NodeState }) {
  const { name: table, pipeline } = node;
  const query = useApi('lake/tests', { table });
  const [inspected, setInspected] = useState<string>();
  const isBuilt = state?.rows !== undefined;

  if (inspected) {
    return (
      <div className={styles.column}>
        <div className={styles.bar}>
          <Button size="sm" variant="ghost" icon={ArrowLeft} onClick={() => setInspected(undefined)}>
            All tests
          </Button>
          <p className={styles.about}>Rows that fail {inspected}</p>
        </div>
        <ApiGrid method="lake/failing-rows" input={{ table, test: inspected }} label="Failing rows" />
      </div>
    );
  }

  // The published version passes a test that has just kept a newer one out.
  const blocked = (test: Test) =>
    state?.latest?.tests.find(
      ({ name, status }) => name === test.name && (status === 'fail' || status === 'error'),
    );
  const statusOf = (test: Test) => (blocked(test) ? 'fail' : isBuilt ? test.status : 'waiting');
  const outcome = (test: Test) => {
    const stopper = blocked(test);
    if (test.failures > 0) {
      return (
        <Button variant="ghost" size="sm" onClick={() => setInspected(test.name)}>
          {formatCount(test.failures, 'failing row')}
        </Button>
      );
    }
    if (stopper?.status === 'error')
      return (
        <span className={styles.wrapped}>
          The last run could not check it: {stopper.problems[0]?.message}
        </span>
      );
    if (stopper) return `${formatCount(stopper.failures, 'failing row')} stopped the last run`;
    if (isBuilt && test.status === 'error')
      return <span className={styles.wrapped}>{test.problems[0]?.message}</span>;
    return <span className={text.muted}>{isBuilt ? 'No failing rows' : 'Runs with the first build'}</span>;
  };
  const columns: TableColumn<Test>[] = [
    {
      header: 'Test',
      cell: (test) => (
        <span className={text.inline}>
          <StatusIcon status={statusOf(test)} />
          {test.name}
        </span>
      ),
    },
    { header: 'Result', cell: outcome },
    { header: 'If it fails', cell: describeSeverity },
    {
      header: 'Actions',
      width: 88,
      cell: (test) => (
        <span className={text.inline}>
          <IconButton
            size="sm"
            icon={Pencil}
            label={`Edit ${test.name}`}
            onClick={() => openPlace(test.place)}
          />
          <IconButton
            size="sm"
            icon={Trash2}
            label={`Delete ${test.name}`}
            onClick={() => confirmDelete(test)}
          />
        </span>
      ),
    },
  ];
  const summarise = (tests: Test[]) => {
    if (state?.problem) return 'Its tests are listed once it compiles.';
    if (tests.length === 0) return 'No tests yet. They run before each new version is published.';
    const passed = tests.filter((test) => statusOf(test) === 'pass').length;
    const count = formatCount(tests.length, 'test');
    if (!isBuilt) return count;
    const where =
      state.placement?.engine === 'spark'
        ? ' on DuckDB. Spark builds this table, but this tab always checks it here.'
        : '';
    return `${passed} of ${count} passed${where}`;
  };
  const badness = (test: Test) => WORST_FIRST.indexOf(statusOf(test));
  return (
    <QueryView query={query}>
      {(tests) => (
        <>
          <div className={styles.bar}>
            <p className={styles.about}>{summarise(tests)}</p>
            <Button size="sm" icon={Plus} onClick={() => showDialog(<TestDialog table={table} />)}>
              Column test
            </Button>
            <Button
              size="sm"
              icon={Plus}
              onClick={() => showDialog(<NewFileDialog pipeline={pipeline} kind="test" table={table} />)}
            >
              SQL test
            </Button>
          </div>
          {tests.length > 0 && (
            <Table
              label="Tests"
              columns={columns}
              rows={tests.toSorted((a, b) => badness(a) - badness(b))}
              rowKey={({ name }) => name}
            />
          )}
        </>
      )}
    </QueryView>
  );
}

function confirmDelete({ name, table, place: { file = '' } }: Test): void {
  showDialog(
    kindOf(file) === 'test' ? (
      <DeleteFileDialog file={file} />
    ) : (
      <DeleteDialog noun="test" name={name} change={{ kind: 'delete-test', table, name }} />
    ),
  );
}
