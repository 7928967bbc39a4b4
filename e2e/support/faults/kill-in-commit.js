// Loaded with `node --import`. The moments inside a commit are too short to hit from outside, so this sends the process
// SIGKILL just before or after the nth `rename` (a data file is kept) or `link` (a log file appears) under a folder.
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const { side, call, folder, nth } = JSON.parse(process.env.TARN_TEST_KILL);
const original = files[call];
let seen = 0;

files[call] = async (from, to) => {
  const isFatal = to.startsWith(folder) && ++seen === nth;
  if (isFatal && side === 'before') process.kill(process.pid, 'SIGKILL');
  await original(from, to);
  if (isFatal) process.kill(process.pid, 'SIGKILL');
};
syncBuiltinESMExports();
