import { useEffect, useState } from 'react';

const PAUSE_MS = 250;

/** `value`, which must be plain data, once it has stopped changing; and whether it has. */
export function useSettled<T>(value: T): [T, boolean] {
  const text = JSON.stringify(value);
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return [JSON.parse(settled) as T, settled === text];
}
