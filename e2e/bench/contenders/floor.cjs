// Runs job.json, each step as soon as those that it reads are done, and prints their times.
const { readFileSync } = require('node:fs');
const { DuckDBInstance } = require('@duckdb/node-api');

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
    const started = performance.now();
    await run(sql);
    times[name] = performance.now() - started;
  }
  for (const step of steps) running.set(step.name, build(step));
  await Promise.all(running.values());
  console.log(JSON.stringify(times));
}

void main();
