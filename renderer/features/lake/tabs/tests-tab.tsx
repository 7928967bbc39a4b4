import { FlaskConical } from 'lucide-react';
import { useState } from 'react';
import type { Output } from '../../../../electron/api/contract.ts';
import { useApi } from '../../../api/client.ts';
import type { LakeTable } from '../../../api/types.ts';
import { Button } from '../../../components/controls/button.tsx';
import { Table, type TableColumn } from '../../../components/display/table.tsx';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { StatusIcon } from '../../../components/feedback/status-icon.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';
import { formatPlace } from '../../../format/place.ts';
import { formatCount } from '../../../format/quantity.ts';
import { describeSeverity, WORST_FIRST } from '../../../format/test-result.ts';
import text from '../../../styles/text.module.css';
import styles from '../lake.module.css';

type TableTest = Output<'lake/tests'>[number];

export function TestsTab({ table }: { table: LakeTable }) {
  const query = useApi('lake/tests', { table: table.name });
  return (
    <QueryView query={query}>
      {(tests) =>
        tests.length > 0 ? (
          <Results table={table} tests={tests} checkedAt={query.dataUpdatedAt} />
        ) : (
          <EmptyState icon={FlaskConical} title="This table has no tests">
            Tests are declared in its pipeline, and run before each new version is published.
          </EmptyState>
        )
      }
    </QueryView>
  );
}

function Results({ table, tests, checkedAt }: { table: LakeTable; tests: TableTest[]; checkedAt: number }) {
  const [chosen, setChosen] = useState<string>();
  const sorted = WORST_FIRST.flatMap((status) => tests.filter((test) => test.status === status));
  const failing = sorted.filter(({ failures }) => failures > 0);
  const shown = failing.find(({ name }) => name === chosen) ?? failing[0];
  const outcome = (test: TableTest) => {
    if (test.status === 'error') return test.problems[0]?.message;
    if (test.failures === 0) return <span className={text.muted}>No failing rows</span>;
    return (
      <Button variant="ghost" size="sm" aria-pressed={test === shown} onClick={() => setChosen(test.name)}>
        {formatCount(test.failures, 'failing row')}
      </Button>
    );
  };
  const columns: TableColumn<TableTest>[] = [
    {
      header: 'Test',
      cell: ({ name, status }) => (
        <span className={text.inline}>
          <StatusIcon status={status} />
          {name}
        </span>
      ),
    },
    { header: 'Result', cell: outcome },
    { header: 'If it fails', cell: describeSeverity },
    {
      header: 'Declared in',
      cell: ({ place }) => <span className={text.muted}>{formatPlace({ ...place, column: undefined })}</span>,
    },
  ];
  const passed = tests.filter(({ status }) => status === 'pass').length;
  return (
    <div className={styles.stack}>
      <p className={styles.bar}>
        {passed} of {formatCount(tests.length, 'test')} passed
        {table.kind === 'table' && ` on version ${table.version}, the latest`}
      </p>
      <div className={styles.upper} tabIndex={0}>
        <Table label="Tests" columns={columns} rows={sorted} rowKey={(_, index) => index} />
      </div>
      {shown && (
        <div className={styles.lower}>
          <ApiGrid
            key={`${shown.name} ${checkedAt}`}
            method="lake/failing-rows"
            input={{ table: table.name, test: shown.name }}
            label={`Rows that fail ${shown.name}`}
          />
        </div>
      )}
    </div>
  );
}
