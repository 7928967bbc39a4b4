import { type ComponentType, useEffect, useState } from 'react';
import { LoadingState } from '../components/feedback/loading-state.tsx';

export type OnDemand = ComponentType & { preload(): void };

/** Like `lazy`, without Suspense: React keeps a fallback up for 300 ms, and this code arrives much sooner. */
export function onDemand(load: () => Promise<ComponentType>): OnDemand {
  let loaded: ComponentType | undefined;
  const ensure = async () => (loaded ??= await load());

  function Screen() {
    const [View, setView] = useState(() => loaded);
    useEffect(() => {
      ensure().then(
        (view) => setView(() => view),
        // Thrown while rendering, so that the error boundary shows it.
        (error: unknown) =>
          setView(() => {
            throw error;
          }),
      );
    }, []);
    return View ? <View /> : <LoadingState />;
  }
  return Object.assign(Screen, { preload: () => void ensure().catch(() => undefined) });
}
