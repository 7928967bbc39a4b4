import { reserveBroker } from './broker.ts';

/** Vitest's global set-up for the Kafka tests. It calls the returned function when they have all ended. */
export const setup = reserveBroker;
