// The stand-in's line to its test. Messages are structured clones, as Electron's own IPC is.

/** How the imagined computer is set up: see `Scenario` in ../launch.ts. */
export const scenario = JSON.parse(process.env.TARN_SCENARIO);

/** What the test can do, as the user or as the page. */
export const controls = {};

export function record(name, detail, sent) {
  process.send({ record: name, detail }, sent);
}

const questions = [];

/** A dialog, which stays open until the test answers it. */
export function ask(name, options) {
  record(name, options);
  return new Promise((resolve) => questions.push(resolve));
}

controls.answer = (answer) => questions.shift()(answer);

process.on('message', ({ id, control, args }) => {
  new Promise((resolve) => resolve(controls[control](...args))).then(
    (value) => process.send({ id, value }),
    (error) => process.send({ id, error: error.stack }),
  );
});
process.on('disconnect', () => process.exit(1));

/** Emits one of Electron's cancellable events, and tells whether a listener prevented its default. */
export function prevented(emitter, name, fields = {}) {
  let result = false;
  emitter.emit(name, { ...fields, preventDefault: () => (result = true) });
  return result;
}
