import { Layers, SearchX } from 'lucide-react';
import { useState } from 'react';
import { refresh, useApi, useApiEvent } from '../../api/client.ts';
import type { LakeTable } from '../../api/types.ts';
import { useRoute } from '../../app/route.ts';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { Screen, ScreenBody } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { ImportButton } from '../import/import-button.tsx';
import { FirstRunButton } from '../runs/start/first-run-button.tsx';
import { AttachButton, DetachButton } from './attach-buttons.tsx';
import { LakeOverview } from './lake-overview.tsx';
import { LakeSidebar } from './lake-sidebar.tsx';
import type { UnreadableTable } from './lake-types.ts';
import { TableDetail } from './table-detail.tsx';
import { ViewDetail } from './view-detail.tsx';

/** `#/lake/<table>/<tab>/<version>` */
export function LakeScreen() {
  const unreadable = useApi('tables/unreadable', {}).data ?? [];
  useApiEvent(({ type }) => {
    if (type === 'tables-changed')
      void refresh('tables/unreadable', 'lake/version', 'lake/view', 'lake/history', 'lake/tests');
    if (type === 'files-changed') void refresh('lake/about', 'lake/tests');
  });
  return (
    <QueryView query={useApi('tables/list', {})}>
      {(tables) =>
        tables.length + unreadable.length > 0 ? (
          <Lake tables={tables} unreadable={unreadable} />
        ) : (
          <EmptyLake />
        )
      }
    </QueryView>
  );
}

function Lake({ tables, unreadable }: { tables: LakeTable[]; unreadable: UnreadableTable[] }) {
  const [name] = useRoute().params;
  const [search, setSearch] = useState('');
  const matches = (named: { name: string }) => named.name.toLowerCase().includes(search.trim().toLowerCase());
  const found = {
    tables: tables.filter((table) => matches(table) || table.columns.some(matches)),
    unreadable: unreadable.filter(matches),
  };
  const named = (wanted: string) => tables.find((table) => table.name === wanted);

  function content() {
    if (name === undefined) return <LakeOverview {...found} />;
    const table = named(name);
    if (table?.kind === 'view') return <ViewDetail key={name} view={table} />;
    if (table) return <TableDetail key={name} table={table} rejects={named(`${name}_rejected`)} />;
    const failure = unreadable.find((each) => each.name === name)?.failure;
    return failure ? (
      <>
        <ScreenHeader title={name} description="Cannot be read">
          {name.startsWith('external.') && <DetachButton table={name} />}
        </ScreenHeader>
        <ScreenBody padded>
          <ProblemView problem={failure} />
        </ScreenBody>
      </>
    ) : (
      <EmptyState icon={SearchX} title={`The lake has no table named ${name}`}>
        A table appears here once a run has built it.
      </EmptyState>
    );
  }
  return (
    <Screen sidebar={<LakeSidebar {...found} current={name} search={search} onSearch={setSearch} />}>
      {content()}
    </Screen>
  );
}

function EmptyLake() {
  return (
    <Screen>
      <ScreenHeader title="Lake">
        <AttachButton />
        <ImportButton />
      </ScreenHeader>
      <EmptyState icon={Layers} title="No tables yet" action={<FirstRunButton />}>
        A run loads the files in the inbox and builds bronze, silver and gold tables from them. Or drop a file
        here to import it.
      </EmptyState>
    </Screen>
  );
}
