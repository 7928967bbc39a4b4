// Monaco reads this as it loads. Left alone it starts its worker from a blob, which the content security
// policy forbids. The global API is how the browser tests read an editor's whole text.
globalThis.MonacoEnvironment = {
  getWorker: () => new Worker(new URL('./editor-worker.ts', import.meta.url), { type: 'module' }),
  globalAPI: true,
};
