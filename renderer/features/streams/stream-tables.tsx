import { refresh, useApi, useApiEvent } from '../../api/client.ts';
import { href } from '../../app/route.ts';
import { Table } from '../../components/display/table.tsx';
import { QueryView } from '../../components/feedback/query-view.tsx';
import { StatusIcon } from '../../components/feedback/status-icon.tsx';
import { Section } from '../../components/layout/section.tsx';
import { formatCount } from '../../format/quantity.ts';
import { formatDuration, formatTime } from '../../format/time.ts';
import text from '../../styles/text.module.css';
import styles from './streams.module.css';
import { isOn, type Stream } from './use-streams.ts';

export function Partitions({ stream }: { stream: Stream }) {
  const isCurrent = isOn(stream) && stream.failures === 0;
  return (
    <Section title={isCurrent ? 'Partitions' : 'Partitions, as last seen'}>
      <Table
        label="Partitions"
        rows={stream.partitions}
        rowKey={({ partition }) => partition}
        columns={[
          { header: 'Partition', cell: ({ partition }) => partition },
          { header: 'Next offset', numeric: true, cell: ({ next }) => formatCount(next) },
          { header: 'End offset', numeric: true, cell: ({ end }) => formatCount(end) },
          { header: 'Lag', numeric: true, cell: ({ lag }) => formatCount(lag) },
        ]}
      />
    </Section>
  );
}

export function Messages({ source }: Pick<Stream, 'source'>) {
  const query = useApi('streams/messages', { source });
  useApiEvent((event) => {
    if (event.type === 'tables-changed' && event.tables.includes(source)) void refresh('streams/messages');
  });
  return (
    <Section title="Latest messages">
      <QueryView query={query}>
        {(messages) =>
          messages.length === 0 ? (
            <p className={text.muted}>None yet.</p>
          ) : (
            <Table
              label="Latest messages"
              rows={messages}
              rowKey={(_, index) => index}
              columns={[
                { header: 'Loaded', width: 180, cell: ({ loadedAt }) => formatTime(loadedAt) },
                { header: 'From', width: 220, cell: ({ origin }) => origin },
                { header: 'Message', cell: (message) => <Payload text={message.text} /> },
              ]}
            />
          )
        }
      </QueryView>
    </Section>
  );
}

/** One line, which opens to the whole text. */
function Payload(message: { text: string | null }) {
  return (
    <details className={styles.payload}>
      <summary>{message.text === null ? 'NULL' : message.text || '(empty)'}</summary>
    </details>
  );
}

export function Batches({ stream }: { stream: Stream }) {
  return (
    <Section title="Latest batches">
      <Table
        label="Latest batches"
        rows={stream.batches}
        rowKey={({ runId }) => runId}
        columns={[
          {
            header: 'Started',
            cell: ({ runId, startedAt, isFailed }) => (
              <span className={text.inline}>
                <StatusIcon status={isFailed ? 'failed' : 'success'} />
                <a className={text.link} href={href('runs', runId)}>
                  {formatTime(startedAt)}
                </a>
              </span>
            ),
          },
          { header: 'Loaded', numeric: true, cell: ({ loaded }) => formatCount(loaded) },
          { header: 'Rejected', numeric: true, cell: ({ rejected }) => formatCount(rejected) },
          { header: 'Took', numeric: true, cell: ({ ms }) => formatDuration(ms) },
        ]}
      />
    </Section>
  );
}
