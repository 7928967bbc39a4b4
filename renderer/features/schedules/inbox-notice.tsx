import { Inbox } from 'lucide-react';
import { Button } from '../../components/controls/button.tsx';
import { formatCount } from '../../format/quantity.ts';
import styles from './schedules.module.css';
import { SwitchButton } from './switch-button.tsx';
import { useFileTriggers } from './use-schedules.ts';

/** Says so when a pipeline's inbox holds files that will not load by themselves. */
export function InboxNotice({ pipeline, onShow }: { pipeline: string; onShow: () => void }) {
  const trigger = useFileTriggers().find((each) => each.pipeline === pipeline);
  if (!trigger) return null;
  const waiting = trigger.on ? 0 : trigger.waiting.count;
  const unrouted = trigger.unrouted.count;
  if (waiting + unrouted === 0) return null;
  const filesAre = (count: number) => `${formatCount(count, 'file')} ${count === 1 ? 'is' : 'are'}`;
  return (
    <div className={styles.notice} role="status">
      <Inbox aria-hidden />
      <p>
        {waiting > 0 && `${filesAre(waiting)} waiting, and the file trigger is off. `}
        {unrouted > 0 && `${filesAre(unrouted)} unrouted.`}
      </p>
      <Button size="sm" onClick={onShow}>
        Show files
      </Button>
      {waiting > 0 && <SwitchButton {...trigger} />}
    </div>
  );
}
