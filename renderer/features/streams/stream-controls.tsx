import { CircleStop, Play, Radio } from 'lucide-react';
import { href } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { Badge } from '../../components/display/badge.tsx';
import { SidebarGroup, SidebarItem } from '../../components/layout/sidebar.tsx';
import { useHasBeenQuiet } from '../../hooks/use-has-been-quiet.ts';
import text from '../../styles/text.module.css';
import styles from './streams.module.css';
import { feedLabel, isOn, STATES, STREAMS, useStreams, useStreamSwitch, type Stream } from './use-streams.ts';

export function StateBadge({ stream }: { stream: Stream }) {
  const { label, tone } = STATES[stream.state];
  return <Badge tone={tone}>{label}</Badge>;
}

export function StreamButton({ stream, start = 'Start' }: { stream: Stream; start?: string }) {
  const toggle = useStreamSwitch(stream);
  const on = isOn(stream);
  return (
    <Button icon={on ? CircleStop : Play} busy={toggle.isPending} onClick={() => toggle.mutate(!on)}>
      {on ? 'Stop' : start}
    </Button>
  );
}

/** For a dashboard's header: each stream of its pipeline that can run, with the feed that it uses. */
export function LiveControl({ pipeline }: { pipeline: string }) {
  // Finding the streams takes loading every pipeline, so the tiles go first.
  const hasBeenQuiet = useHasBeenQuiet();
  const streams =
    useStreams(hasBeenQuiet).data?.streams.filter(
      (stream) => stream.pipeline === pipeline && (stream.feed ?? isOn(stream)),
    ) ?? [];
  return streams.map((stream) => (
    <div key={stream.source} className={styles.live} role="group" aria-label={`Stream ${stream.source}`}>
      {isOn(stream) && <StateBadge stream={stream} />}
      <a className={text.link} href={href('runs', STREAMS, stream.source)} title={stream.source}>
        {feedLabel(stream)}
      </a>
      <StreamButton stream={stream} start="Go live" />
    </div>
  ));
}

export function StreamItems({ current }: { current: string | undefined }) {
  const streams = useStreams().data?.streams ?? [];
  if (streams.length === 0) return null;
  return (
    <SidebarGroup title="Streams">
      {streams.map((stream) => (
        <SidebarItem
          key={stream.source}
          href={href('runs', STREAMS, stream.source)}
          current={stream.source === current}
          icon={<Radio aria-hidden className={styles.mark} data-tone={STATES[stream.state].tone} />}
          meta={STATES[stream.state].label}
          detail={feedLabel(stream)}
        >
          {streams.filter(({ pipeline }) => pipeline === stream.pipeline).length > 1
            ? stream.source
            : stream.pipeline}
        </SidebarItem>
      ))}
    </SidebarGroup>
  );
}
