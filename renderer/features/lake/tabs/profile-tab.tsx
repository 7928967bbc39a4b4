import { useInfiniteQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import type { ColumnProfile } from '../../../../electron/api/handlers/lake.ts';
import { call, failureOf, queryClient } from '../../../api/client.ts';
import { Button } from '../../../components/controls/button.tsx';
import { Table, type TableColumn } from '../../../components/display/table.tsx';
import { Spinner } from '../../../components/feedback/spinner.tsx';
import { ScreenBody } from '../../../components/layout/screen.tsx';
import { formatCount } from '../../../format/quantity.ts';
import text from '../../../styles/text.module.css';
import lake from '../lake.module.css';
import type { TableVersion } from '../lake-types.ts';
import styles from './profile.module.css';
import { Distinct, Distribution, Nulls, Range } from './profile-figures.tsx';

type Column = TableVersion['columns'][number];
type Outcome = { profile: ColumnProfile } | { problem: string };

export function ProfileTab({ version }: { version: TableVersion }) {
  const { outcomes, stopped, stop, resume } = useProfiles(version);
  const { columns, rows } = version;
  const figure = (show: (profile: ColumnProfile) => ReactNode) => (_: Column, index: number) => {
    const outcome = outcomes[index];
    return outcome && 'profile' in outcome && show(outcome.profile);
  };
  const layout: TableColumn<Column>[] = [
    {
      header: 'Column',
      width: '22%',
      cell: ({ name, type }) => (
        <div className={styles.lines}>
          <span title={name}>{name}</span>
          <code className={text.muted} title={type}>
            {type}
          </code>
        </div>
      ),
    },
    { header: 'Nulls', numeric: true, width: 104, cell: figure((profile) => <Nulls profile={profile} />) },
    {
      header: 'Distinct',
      numeric: true,
      width: 104,
      cell: figure((profile) => <Distinct profile={profile} />),
    },
    { header: 'Range', width: '26%', cell: figure((profile) => <Range profile={profile} />) },
    {
      header: 'Distribution',
      cell: (_, index) => {
        const outcome = outcomes[index];
        if (!outcome) return index === outcomes.length && !stopped && <Spinner />;
        return 'profile' in outcome ? <Distribution profile={outcome.profile} /> : outcome.problem;
      },
    },
  ];
  const isDone = outcomes.length === columns.length;
  return (
    <div className={lake.stack}>
      <div className={lake.bar}>
        <span className={lake.grow} role="status">
          {isDone
            ? `${formatCount(columns.length, 'column')} over all ${formatCount(rows, 'row')}`
            : `${stopped ? 'Stopped after' : 'Profiled'} ${outcomes.length} of ${formatCount(columns.length, 'column')}`}
        </span>
        <span className={text.muted}>Figures are exact unless marked ≈</span>
        {!isDone && (
          <Button size="sm" onClick={stopped ? resume : stop}>
            {stopped ? 'Continue' : 'Stop'}
          </Button>
        )}
      </div>
      <ScreenBody>
        <Table label="Column profiles" columns={layout} rows={columns} rowKey={({ name }) => name} />
      </ScreenBody>
    </div>
  );
}

/** One column at a time, so that the first shows at once and a wide table leaves the engine free for other work. */
function useProfiles({ pin, columns }: TableVersion) {
  const [stopped, setStopped] = useState(false);
  const queryKey = ['lake/profile', pin];
  const { data, hasNextPage, isFetching, fetchNextPage } = useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam, signal }): Promise<Outcome> =>
      call('lake/profile', { ...pin, column: columns[pageParam]?.name ?? '' }, signal).then(
        (profile) => ({ profile }),
        (error: unknown) => ({ problem: failureOf(error).message }),
      ),
    initialPageParam: 0,
    getNextPageParam: (_, pages) => (pages.length < columns.length ? pages.length : undefined),
    enabled: !stopped,
    // A version never changes, but a failure is worth another try on the next visit.
    staleTime: ({ state }) => (state.data?.pages.some((page) => 'problem' in page) ? 0 : Infinity),
  });
  useEffect(() => {
    if (hasNextPage && !isFetching && !stopped) void fetchNextPage();
  }, [data, hasNextPage, isFetching, stopped, fetchNextPage]);
  return {
    outcomes: data?.pages ?? [],
    stopped,
    stop: () => {
      setStopped(true);
      void queryClient.cancelQueries({ queryKey });
    },
    resume: () => setStopped(false),
  };
}
