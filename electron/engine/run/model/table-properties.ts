import type { Snapshot } from '../../lake/snapshot.ts';
import type { Properties } from '../../lake/write.ts';
import { CHANGE_FEED_PROPERTY, hasChangeFeed } from '../../lake/writer/change-feed.ts';
import type { ModelStep } from '../../plan/step.ts';

/** The Delta properties in which a table differs from what its model's config asks for, if any. */
export function propertiesToSet(
  { changeDataFeed }: ModelStep,
  current: Snapshot | undefined,
): Properties | undefined {
  if (changeDataFeed === undefined || changeDataFeed === hasChangeFeed(current?.metadata.configuration))
    return undefined;
  return { [CHANGE_FEED_PROPERTY]: String(changeDataFeed) };
}
