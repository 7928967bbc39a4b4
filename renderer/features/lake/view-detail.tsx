import { useApi } from '../../api/client.ts';
import type { LakeTable } from '../../api/types.ts';
import { redirect, useRoute } from '../../app/route.ts';
import { TimeAgo } from '../../components/display/time-ago.tsx';
import { CodeEditor } from '../../components/editor/code-editor.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { ApiGrid } from '../../components/grid/api-grid.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { Tabs } from '../../components/layout/tabs.tsx';
import styles from './lake.module.css';
import { TableActions } from './table-actions.tsx';
import { TableTitle } from './table-title.tsx';
import { LineageTab } from './tabs/lineage-tab.tsx';
import { SchemaTab } from './tabs/schema-tab.tsx';
import { TestsTab } from './tabs/tests-tab.tsx';

/** A view has no files or versions, so it has fewer tabs than a table. */
export function ViewDetail({ view }: { view: LakeTable }) {
  const { name, columns } = view;
  const [, routeTab] = useRoute().params;
  const stored = useApi('lake/view', { table: name });
  const about = useApi('lake/about', { table: name });
  const tabs = [
    {
      id: 'rows',
      label: 'Rows',
      content: (
        <QueryView query={stored}>
          {({ state }) => (
            <ApiGrid
              key={state}
              method="lake/view-rows"
              input={{ table: name }}
              label={`Rows of ${name}`}
              fileName={name}
            />
          )}
        </QueryView>
      ),
    },
    {
      id: 'schema',
      label: 'Schema',
      content: <SchemaTab version={{ columns, partitionBy: [] }} about={about.data} />,
    },
    {
      id: 'definition',
      label: 'Definition',
      content: (
        <QueryView query={stored}>
          {({ definition }) => (
            <div className={styles.stack}>
              <CodeEditor
                path={`view/${name}`}
                language="sql"
                label="Definition"
                value={definition}
                readOnly
              />
            </div>
          )}
        </QueryView>
      ),
    },
    {
      id: 'lineage',
      label: 'Lineage',
      content: (
        <QueryView query={about}>{({ lineage }) => <LineageTab table={name} links={lineage} />}</QueryView>
      ),
    },
    { id: 'tests', label: 'Tests', content: <TestsTab table={view} /> },
  ];
  return (
    <>
      <ScreenHeader
        title={<TableTitle name={name} />}
        description={
          <>
            View, computed when read · defined <TimeAgo time={view.updatedAt} />
          </>
        }
      >
        <TableActions name={name} sql={stored.data?.sql} step={about.data?.step} />
      </ScreenHeader>
      <Tabs
        label="View"
        tabs={tabs}
        value={tabs.find(({ id }) => id === routeTab)?.id ?? 'rows'}
        onChange={(id) => redirect('lake', name, id)}
      />
    </>
  );
}
