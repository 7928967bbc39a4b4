import { ArrowUpRight, Ellipsis, Pin } from 'lucide-react';
import { useState } from 'react';
import { call } from '../../../api/client.ts';
import { Button } from '../../../components/controls/button.tsx';
import { IconButton } from '../../../components/controls/icon-button.tsx';
import { toastError } from '../../../components/overlays/toast.tsx';
import { useSubmit } from '../../../hooks/use-submit.ts';
import text from '../../../styles/text.module.css';
import { showDashboard } from '../dashboard-dialogs.tsx';
import styles from '../editor/editor.module.css';
import { PinDialog } from './pin-dialog.tsx';
import { type Pinnable, usePin } from './use-pin.ts';

/** One click pins to the dashboard that the button names. `isCurrent` is false while the chart is being redrawn. */
export function PinButtons({ tile, isCurrent }: { tile: Pinnable; isCurrent: boolean }) {
  const { isReady, usual, pin } = usePin();
  const [isAsking, setAsking] = useState(false);
  const [pinned, setPinned] = useState<{ key: string; dashboard: string }>();
  const key = JSON.stringify(tile);
  const onPinned = (dashboard: string) => setPinned({ key, dashboard });
  const atOnce = useSubmit(async () => {
    const isRunnable = await call('dashboards/check-query', { sql: tile.sql }).then(
      () => true,
      () => false,
    );
    // The dialog says why not.
    if (!isRunnable) return setAsking(true);
    await pin(tile, usual).then(onPinned, (error: unknown) => toastError('The chart was not pinned', error));
  });
  const disabled = !isCurrent || !isReady;
  return (
    <>
      {pinned?.key === key ? (
        <Button size="sm" icon={ArrowUpRight} onClick={() => showDashboard(pinned.dashboard)}>
          Show on dashboard
        </Button>
      ) : (
        <Button
          size="sm"
          icon={Pin}
          className={styles.pin}
          disabled={disabled}
          busy={atOnce.isPending}
          onClick={atOnce.submit}
        >
          <span className={text.truncate}>Pin to {usual?.title ?? 'a new dashboard'}</span>
        </Button>
      )}
      <IconButton
        size="sm"
        icon={Ellipsis}
        label="Pin with options"
        disabled={disabled}
        onClick={() => setAsking(true)}
      />
      {isAsking && <PinDialog tile={tile} onPinned={onPinned} onClose={() => setAsking(false)} />}
    </>
  );
}
