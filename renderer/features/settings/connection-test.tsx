import { useQuery } from '@tanstack/react-query';
import { Plug } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Input, Output } from '../../../electron/api/contract.ts';
import { call, failureOf } from '../../api/client.ts';
import { Button } from '../../components/controls/button.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { StatusIcon } from '../../components/feedback/status-icon.tsx';
import { reveal } from '../../components/layout/reveal.ts';
import { formatCount } from '../../format/quantity.ts';
import styles from './connection-test.module.css';

interface ConnectionTestProps {
  input: Input<'connections/test'>;
  /** What stands before the button. */
  children: ReactNode;
}

/** A Test button and its answer. A change of settings drops the answer, and cancels a request under way. */
export function ConnectionTest({ input, children }: ConnectionTestProps) {
  const { data, error, isFetching, refetch } = useQuery({
    queryKey: ['connections/test', input],
    queryFn: ({ signal }) => call('connections/test', input, signal),
    enabled: false,
    gcTime: 0,
  });
  return (
    <div className={styles.test}>
      <div className={styles.row}>
        {children}
        <Button
          icon={Plug}
          busy={isFetching}
          aria-label={`Test ${input.kind === 'kafka' ? 'the topic of ' : ''}${input.source}`}
          onClick={() => void refetch()}
        >
          Test
        </Button>
      </div>
      {!isFetching && (error ?? data) && (
        <div ref={reveal}>
          {error ? <ProblemView problem={failureOf(error)} announce /> : data && <Answer answer={data} />}
        </div>
      )}
    </div>
  );
}

function Answer({ answer }: { answer: Output<'connections/test'> }) {
  return (
    <p role="status" className={styles.answer}>
      <StatusIcon status="pass" />
      {describe(answer)}.
    </p>
  );
}

function describe(answer: Output<'connections/test'>): string {
  if ('topic' in answer) {
    const { topic, partitions, offsets } = answer;
    return `${topic} has ${formatCount(partitions, 'partition')} and ${offsets > 0 ? `up to ${formatCount(offsets, 'message')}` : 'no messages'}`;
  }
  const { address, status, records, hasNextPage } = answer;
  const found = records === undefined ? '' : ` with ${formatCount(records, 'record')}`;
  return `${address} answered ${status}${found}${hasNextPage ? ' on the first page' : ''}`;
}
