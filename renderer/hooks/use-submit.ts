import { useMutation } from '@tanstack/react-query';
import { useRef } from 'react';

/** Work that a double click must start only once. `isPending` comes too late for that: after the second click. */
export function useSubmit(work: () => Promise<unknown>) {
  const isBusy = useRef(false);
  const { mutate, isPending, error } = useMutation({
    // What was typed may be a secret, so it must not stay in the cache once its form has gone.
    gcTime: 0,
    mutationFn: () => work().finally(() => (isBusy.current = false)),
  });
  const submit = () => {
    if (isBusy.current) return;
    isBusy.current = true;
    mutate();
  };
  return { submit, isPending, error };
}
