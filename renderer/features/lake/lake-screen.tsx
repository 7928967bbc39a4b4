import { Layers, SearchX } from 'lucide-react';
import { useState } from 'react';
import { useApi } from '../../api/client.ts';
import type { LakeTable } from '../../api/types.ts';
import { useRoute } from '../../app/route.ts';
import { EmptyState } from '../../components/empty-state.tsx';
import { QueryView } from '../../components/query-view.tsx';
import { ScreenHeader } from '../../components/screen-header.tsx';
import { Screen } from '../../components/screen.tsx';
import { RunButton } from '../runs/run-button.tsx';
import { LakeOverview } from './lake-overview.tsx';
import { LakeSidebar } from './lake-sidebar.tsx';
import { TableDetail } from './table-detail.tsx';

/** `#/lake/<table>` */
export function LakeScreen() {
  return (
    <QueryView query={useApi('tables/list', {})}>
      {(tables) => (tables.length > 0 ? <Lake tables={tables} /> : <EmptyLake />)}
    </QueryView>
  );
}

function Lake({ tables }: { tables: LakeTable[] }) {
  const [name] = useRoute().params;
  const [search, setSearch] = useState('');
  const wanted = search.trim().toLowerCase();
  const found = tables.filter((table) =>
    [table, ...table.columns].some((named) => named.name.toLowerCase().includes(wanted)),
  );
  const table = tables.find((candidate) => candidate.name === name);
  return (
    <Screen sidebar={<LakeSidebar tables={found} current={name} search={search} onSearch={setSearch} />}>
      {table && <TableDetail table={table} />}
      {name === undefined && <LakeOverview tables={found} />}
      {name !== undefined && !table && (
        <EmptyState icon={SearchX} title={`The lake has no table named ${name}`}>
          A table appears here once a run has built it.
        </EmptyState>
      )}
    </Screen>
  );
}

function EmptyLake() {
  return (
    <Screen>
      <ScreenHeader title="Lake" />
      <EmptyState icon={Layers} title="No tables yet" action={<RunButton>Run all pipelines</RunButton>}>
        A run loads the files in the inbox and builds bronze, silver and gold tables from them.
      </EmptyState>
    </Screen>
  );
}
