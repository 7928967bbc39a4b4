import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { projectRoot } from '../paths.ts';
import { sparkPython } from '../python/peers.ts';

const PATIENCE_MS = 300_000;
const HOST = '127.0.0.1';
const SERVER_PORT = /Spark Connect server started at: \S*:(\d+)/;
const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=400m';

/** For small data on few cores, where a job's cost is all in starting it. */
const CONF = {
  'spark.driver.host': HOST,
  'spark.driver.bindAddress': HOST,
  'spark.driver.memory': '2g',
  'spark.driver.extraJavaOptions': `${QUICK_JVM} -Xss8m`,
  'spark.executor.memory': '2g',
  'spark.executor.extraJavaOptions': QUICK_JVM,
  'spark.connect.grpc.binding.address': HOST,
  'spark.connect.grpc.binding.port': '0',
  'spark.ui.enabled': 'false',
  'spark.default.parallelism': '1',
  'spark.locality.wait': '0',
  'spark.sql.shuffle.partitions': '1',
  'spark.sql.adaptive.enabled': 'false',
  'spark.sql.codegen.wholeStage': 'false',
  'spark.sql.sources.parallelPartitionDiscovery.threshold': '100000',
};

/** Spark as PyPI ships it, unless TARN_TEST_SPARK_HOME names an installation. */
async function sparkHome() {
  if (process.env.TARN_TEST_SPARK_HOME) return process.env.TARN_TEST_SPARK_HOME;
  const peer = await sparkPython();
  const script = 'import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])';
  return execFileSync(peer.program('python'), ['-c', script], { encoding: 'utf8' }).trim();
}

/** A standalone master, a worker and a Connect server: three processes on loopback. `conf` is for the server. */
export async function startCluster(conf: Record<string, string> = {}) {
  if (process.platform === 'win32') throw new Error("Spark's launch scripts do not run on Windows. Use WSL.");
  const home = await sparkHome();
  const folder = mkdtempSync(join(tmpdir(), 'tarn-spark-'));
  const daemons: ReturnType<typeof launch>[] = [];
  const start = (name: string, mainClass: string, args: string[]) => {
    const daemon = launch(home, folder, name, [`org.apache.spark.deploy.${mainClass}`, ...args]);
    daemons.push(daemon);
    return daemon;
  };
  const stop = async () => {
    await Promise.all(daemons.map((daemon) => daemon.stop()));
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    const anyPort = ['--host', HOST, '--port', '0', '--webui-port', '0'];
    const master = await start('master', 'master.Master', anyPort).logged(/Starting Spark master at (\S+)/);
    const size = ['--cores', '4', '--memory', '3g', '--work-dir', join(folder, 'work')];
    const worker = start('worker', 'worker.Worker', [...anyPort, ...size, master]);
    const server = start('server', 'SparkSubmit', serverArguments(master, conf));
    await worker.logged(/(Successfully registered) with master/);
    const port = await server.logged(SERVER_PORT);
    return { url: `sc://${HOST}:${port}`, worker, server, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** A Connect server that runs its own tasks, for a test that needs other jars or settings and no worker. */
export async function startServer(conf: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'tarn-spark-'));
  const args = ['org.apache.spark.deploy.SparkSubmit', ...serverArguments('local[2]', conf)];
  const server = launch(await sparkHome(), folder, 'server', args);
  const stop = async () => {
    await server.stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    return { url: `sc://${HOST}:${await server.logged(SERVER_PORT)}`, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function serverArguments(master: string, conf: Record<string, string>) {
  return [
    '--master',
    master,
    '--class',
    'org.apache.spark.sql.connect.service.SparkConnectServer',
    ...Object.entries({ ...CONF, ...conf }).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
    'spark-internal',
  ];
}

function launch(home: string, folder: string, name: string, args: string[]) {
  const logFile = join(folder, `${name}.log`);
  const output = openSync(logFile, 'w');
  const keeperFile = join(projectRoot, 'e2e/support/spark/keeper.js');
  const keeper = spawn(process.execPath, [keeperFile, 'bash', join(home, 'bin/spark-class'), ...args], {
    cwd: folder,
    detached: true,
    stdio: ['pipe', output, output],
    env: {
      ...process.env,
      // In another locale Java cannot open a file whose name is not ASCII.
      LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8',
      SPARK_HOME: home,
      SPARK_LOCAL_IP: HOST,
      SPARK_LOCAL_HOSTNAME: HOST,
      SPARK_LOCAL_DIRS: folder,
      SPARK_DAEMON_JAVA_OPTS: QUICK_JVM,
      SPARK_MASTER_OPTS: '-Dspark.master.rest.enabled=false',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
  });
  closeSync(output);
  const exited = once(keeper, 'exit');
  const isRunning = () => keeper.exitCode === null && keeper.signalCode === null;
  const log = () => readFileSync(logFile, 'utf8');
  /** Reaches the whole group, so a worker's executors too. */
  const signal = (which: NodeJS.Signals) => {
    if (keeper.pid && isRunning()) process.kill(-keeper.pid, which);
  };
  return {
    log,
    signal,
    async stop() {
      signal('SIGKILL');
      await exited;
    },
    /** Waits for the log to match, and gives the pattern's first group. */
    async logged(pattern: RegExp) {
      const deadline = Date.now() + PATIENCE_MS;
      for (;;) {
        const found = pattern.exec(log())?.[1];
        if (found) return found;
        if (!isRunning() || Date.now() > deadline) {
          throw new Error(
            `Spark's ${name} did not start (it needs Java 17 or later):\n${log().slice(-4000)}`,
          );
        }
        await sleep(200);
      }
    },
  };
}
