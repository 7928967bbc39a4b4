// Usage: node keeper.js COMMAND ARGUMENT...
// Started as the leader of a process group, which it ends when its input closes: that is, however the tests end.
import { spawn } from 'node:child_process';

const [command, ...args] = process.argv.slice(2);
const endGroup = () => process.kill(-process.pid, 'SIGKILL');

spawn(command, args, { stdio: ['ignore', 'inherit', 'inherit'] }).on('exit', endGroup);
process.stdin.on('close', endGroup).resume();
