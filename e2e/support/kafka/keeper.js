// Usage: node keeper.js PID_FILE JAVA_ARGUMENT...
// The broker outlives the test file that starts it, so it needs a parent of its own. This one keeps its process id in
// PID_FILE while it runs, and ends it if the process named by TARN_TEST_KAFKA_OWNER dies without doing so.
import { spawn } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';

const [pidFile, ...args] = process.argv.slice(2);
const owner = Number(process.env.TARN_TEST_KAFKA_OWNER);

const broker = spawn('java', args, { stdio: 'inherit' });
writeFileSync(pidFile, String(broker.pid));
process.once('exit', () => rmSync(pidFile, { force: true }));
process.on('SIGTERM', () => broker.kill('SIGKILL'));

function followOwner() {
  try {
    process.kill(owner, 0);
  } catch {
    broker.kill('SIGKILL');
  }
}
if (owner) setInterval(followOwner, 500).unref();
