import { useEffect, useState } from 'react';

const PAUSE_MS = 300;

/** Plain data as it stood at the last pause in the typing. */
export function useSettled<T>(value: T): T {
  const json = JSON.stringify(value);
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(JSON.parse(json) as T), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [json]);
  return settled;
}
