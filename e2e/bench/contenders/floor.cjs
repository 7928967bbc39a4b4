// Runs job.json, each step as soon as those that it reads are done, and prints their times.
// With the argument `profile`, steps run one at a time, and the times are CPU times.
const { readFileSync } = require('node:fs');
const { DuckDBInstance } = require('@duckdb/node-api');

const isProfile = process.argv[2] === 'profile';

function now() {
  const { user, system } = process.cpuUsage();
  return isProfile ? (user + system) / 1000 : performance.now();
}

async function main() {
  const { setUp, steps } = JSON.parse(readFileSync('job.json', 'utf8'));
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    preserve_insertion_order: 'false',
  });
  const run = async (sql) => (await instance.connect()).run(sql);
  await run(`SET GLOBAL TimeZone = 'UTC'; ${setUp}`);

  const [running, times] = [new Map(), {}];
  async function build({ name, reads, sql }) {
    await Promise.all(reads.map((table) => running.get(table)));
    const started = now();
    await run(sql);
    times[name] = now() - started;
  }
  for (const step of steps) {
    running.set(step.name, build(step));
    if (isProfile) await running.get(step.name);
  }
  await Promise.all(running.values());
  console.log(JSON.stringify(times));
}

void main();
