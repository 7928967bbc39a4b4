import { CircleCheck } from 'lucide-react';
import { useApi } from '../../../api/client.ts';
import { EmptyState } from '../../../components/feedback/empty-state.tsx';
import { QueryView } from '../../../components/feedback/query-view.tsx';
import { ApiGrid } from '../../../components/grid/api-grid.tsx';

const WHY_AND_WHERE = ['reject_reason', '_source_file', 'line', 'raw'];

/** `table` is the sibling that holds the rejects. */
export function RejectedTab({ table }: { table: string }) {
  return (
    <QueryView query={useApi('lake/version', { table })}>
      {({ pin, rows }) =>
        rows > 0 ? (
          <ApiGrid
            method="lake/rows"
            input={{ ...pin, first: WHY_AND_WHERE }}
            label="Rejected rows"
            fileName={table}
          />
        ) : (
          <EmptyState icon={CircleCheck} title="No row was rejected">
            A row that cannot be loaded is kept in {table}, with the reason.
          </EmptyState>
        )
      }
    </QueryView>
  );
}
