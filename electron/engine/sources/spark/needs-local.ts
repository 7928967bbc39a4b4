/** Spark cannot be trusted to read this as the local readers do. The message completes "It stays local because". */
export class NeedsLocal extends Error {
  override readonly name = 'NeedsLocal';

  /** With `paths`, the reason is about each of those files, and follows its name. */
  constructor(
    reason: string,
    readonly paths: readonly string[] = [],
  ) {
    super(reason);
  }
}
