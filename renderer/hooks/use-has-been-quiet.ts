import { useIsFetching } from '@tanstack/react-query';
import { useEffect, useState } from 'react';

const QUIET_MS = 300;
const LONGEST_WAIT_MS = 2000;

/** Turns true once the screen's own calls have been answered, or are taking long. Costly side calls wait for it. */
export function useHasBeenQuiet(): boolean {
  const isBusy = useIsFetching() > 0;
  const [hasBeenQuiet, setHasBeenQuiet] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setHasBeenQuiet(true), isBusy ? LONGEST_WAIT_MS : QUIET_MS);
    return () => clearTimeout(timer);
  }, [isBusy]);
  return hasBeenQuiet;
}
