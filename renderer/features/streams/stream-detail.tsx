import { Radio } from 'lucide-react';
import { href } from '../../app/route.ts';
import { Facts } from '../../components/display/facts.tsx';
import { EmptyState } from '../../components/feedback/empty-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { ScreenBody } from '../../components/layout/screen.tsx';
import { ScreenHeader } from '../../components/layout/screen-header.tsx';
import { Section } from '../../components/layout/section.tsx';
import { formatCount } from '../../format/quantity.ts';
import { formatTime } from '../../format/time.ts';
import { useNow } from '../../hooks/use-now.ts';
import text from '../../styles/text.module.css';
import { StateBadge, StreamButton } from './stream-controls.tsx';
import { Batches, Messages, Partitions } from './stream-tables.tsx';
import { feedLabel, useStreams, type Stream } from './use-streams.ts';

export function StreamDetail({ source }: { source: string | undefined }) {
  return (
    <QueryView query={useStreams()}>
      {({ streams, problems }) => {
        const stream = streams.find((each) => each.source === source);
        if (stream) return <Detail key={stream.source} stream={stream} />;
        return (
          <EmptyState icon={Radio} title="No such stream">
            {problems[0]?.message ?? 'A source becomes one with stream: true in its pipeline.yml.'}
          </EmptyState>
        );
      }}
    </QueryView>
  );
}

function Detail({ stream }: { stream: Stream }) {
  const { pipeline, source, feed, state, problem, lastError, failures, partitions, rate, nextAt } = stream;
  const now = useNow(1000);
  const seconds = nextAt === undefined ? undefined : Math.ceil((nextAt - now) / 1000);
  const lag = partitions.reduce((sum, partition) => sum + partition.lag, 0);
  const facts = {
    State: <StateBadge stream={stream} />,
    Feed: feedLabel(stream),
    Table: (
      <a className={text.link} href={href('lake', source)}>
        {source}
      </a>
    ),
    Interval: stream.interval,
    Rate: rate === undefined ? undefined : formatRate(rate),
    Lag: partitions.length > 0 ? formatCount(lag, 'message') : undefined,
    [failures > 0 ? 'Next attempt' : 'Next batch']:
      seconds === undefined ? undefined : seconds > 0 ? `in ${seconds} s` : 'due',
  };
  return (
    <>
      <ScreenHeader
        title={`${pipeline} stream`}
        description="Once started, it runs while this workspace is open here, or in tarn daemon."
      >
        <StreamButton stream={stream} />
      </ScreenHeader>
      <ScreenBody padded>
        <Facts facts={facts} />
        {feed?.kind === 'generator' && (
          <p className={text.muted}>
            With no broker or service switched on, the generator “{feed.name}” makes these rows up. Clear, in
            the top bar, stops the stream and removes them.
          </p>
        )}
        {state === 'waiting' && <p className={text.muted}>Its next batch is late, or behind a run.</p>}
        {problem && <ProblemView problem={problem} tone="warning" />}
        {lastError && !problem && (
          <Section
            title={
              failures > 0
                ? `${formatCount(failures, 'attempt')} failed, the last at ${formatTime(lastError.at)}`
                : `Last error, at ${formatTime(lastError.at)}`
            }
          >
            <ProblemView problem={lastError} tone={failures > 0 ? 'danger' : 'warning'} />
          </Section>
        )}
        {partitions.length > 0 && <Partitions stream={stream} />}
        <Messages source={source} />
        {stream.batches.length > 0 && <Batches stream={stream} />}
      </ScreenBody>
    </>
  );
}

function formatRate(perSecond: number): string {
  if (perSecond < 1) return `${formatCount(Number((perSecond * 60).toPrecision(2)), 'message')} a minute`;
  return `${formatCount(Number(perSecond.toPrecision(3)), 'message')} a second`;
}
