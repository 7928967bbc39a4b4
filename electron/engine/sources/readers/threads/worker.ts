// The entry point of the worker threads. scripts/build-worker.js bundles it.
import { parentPort } from 'node:worker_threads';
import { type Input, type PassName, perform } from './passes.ts';

export type Request = { name: PassName; input: Input<PassName> } | 'cancel';

/** Empty if the pass failed. */
export type Reply = [output: unknown] | [];

let current = new AbortController();

parentPort?.on('message', (request: Request) => {
  if (request === 'cancel') return current.abort();
  current = new AbortController();
  void perform(request.name, request.input, current.signal)
    .then(
      (output): Reply => [output],
      (): Reply => [],
    )
    .then((reply) => parentPort?.postMessage(reply));
});
