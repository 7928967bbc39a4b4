import { Unplug } from 'lucide-react';
import { useEffect } from 'react';
import { refreshAll } from '../api/client.ts';
import { canDisconnect, checkConnection, useConnected } from '../api/connection.ts';
import styles from './app.module.css';

const CHECK_EVERY_MS = 2500;

export function ConnectionBanner() {
  useEffect(watchConnection, []);
  if (useConnected()) return null;
  return (
    <div className={styles.banner} role="alert">
      <Unplug aria-hidden />
      <p>
        <strong>Not connected to Tarn.</strong> What you see may be out of date. If Tarn has stopped, start it
        again and open the address that it prints.
      </p>
    </div>
  );
}

function watchConnection() {
  if (!canDisconnect) return undefined;
  const timer = setInterval(() => document.hidden || void checkConnection(), CHECK_EVERY_MS);
  const unsubscribe = useConnected.subscribe((connected) => connected && refreshAll());
  return () => {
    clearInterval(timer);
    unsubscribe();
  };
}
