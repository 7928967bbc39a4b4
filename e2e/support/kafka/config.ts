import { execFile } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { java } from './java.ts';

const run = promisify(execFile);
const USER = 'analyst';
const PASSWORD = 'only-for-tests';

export interface BrokerAccess {
  /** Each listener is `host:port`. */
  plaintext: string;
  ssl: string;
  /** PLAIN, SCRAM-SHA-256 and SCRAM-SHA-512, all for the one user. */
  sasl: string;
  saslSsl: string;
  /** The broker's self-signed certificate, as PEM. */
  caFile: string;
  user: string;
  password: string;
}

export const propertiesFile = (folder: string) => join(folder, 'server.properties');

/** Gives a folder the settings, certificate and formatted log of one broker, unless it has them. */
export async function configureBroker(folder: string): Promise<BrokerAccess> {
  const accessFile = join(folder, 'access.json');
  if (existsSync(accessFile)) return JSON.parse(readFileSync(accessFile, 'utf8'));
  mkdirSync(folder, { recursive: true });
  const taken = new Set<number>();
  const access = {
    plaintext: await freeAddress(taken),
    ssl: await freeAddress(taken),
    sasl: await freeAddress(taken),
    saslSsl: await freeAddress(taken),
    caFile: join(folder, 'ca.pem'),
    user: USER,
    password: PASSWORD,
  };
  writeFileSync(propertiesFile(folder), properties(folder, access, await freeAddress(taken)));
  await Promise.all([makeCertificate(join(folder, 'broker.p12'), access.caFile), formatLog(folder)]);
  writeFileSync(accessFile, JSON.stringify(access));
  return access;
}

/** Below the ports that systems hand out, so that no other socket is given one while the broker restarts. */
async function freeAddress(taken: Set<number>): Promise<string> {
  const port = randomInt(20_000, 32_000);
  const free = await new Promise<boolean>((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
  if (!free || taken.has(port)) return freeAddress(taken);
  taken.add(port);
  return `127.0.0.1:${port}`;
}

function properties(folder: string, access: BrokerAccess, controller: string) {
  const listeners = `PLAINTEXT://${access.plaintext},SSL://${access.ssl},SASL_PLAINTEXT://${access.sasl},SASL_SSL://${access.saslSsl}`;
  const path = (name: string) => join(folder, name).replaceAll('\\', '/');
  const logins = ['sasl_plaintext', 'sasl_ssl'].map(
    (listener) => `
listener.name.${listener}.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_${USER}="${PASSWORD}";
listener.name.${listener}.scram-sha-256.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
listener.name.${listener}.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;`,
  );
  const text = `process.roles=broker,controller
node.id=1
controller.quorum.voters=1@${controller}
controller.listener.names=CONTROLLER
listeners=${listeners},CONTROLLER://${controller}
advertised.listeners=${listeners}
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
log.dirs=${path('data')}
auto.create.topics.enable=false
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=8388608
log.index.size.max.bytes=1048576
num.network.threads=1
num.io.threads=2
# A busy machine must not make the controller give up on its own broker.
broker.session.timeout.ms=30000
initial.broker.registration.timeout.ms=240000
ssl.keystore.type=PKCS12
ssl.keystore.location=${path('broker.p12')}
ssl.keystore.password=${PASSWORD}
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512${logins.join('')}
`;
  // Java reads a properties file as Latin-1.
  return text.replace(/[^\n -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

async function makeCertificate(keystore: string, caFile: string) {
  rmSync(keystore, { force: true });
  const store = ['-alias', 'broker', '-keystore', keystore, '-storepass', PASSWORD];
  const subject = ['-dname', 'CN=localhost', '-ext', 'san=ip:127.0.0.1,dns:localhost'];
  await run('keytool', ['-genkeypair', '-keyalg', 'EC', '-validity', '365', ...subject, ...store]);
  await run('keytool', ['-exportcert', '-rfc', '-file', caFile, ...store]);
}

function formatLog(folder: string) {
  return java('kafka.tools.StorageTool', [
    'format',
    '--ignore-formatted',
    `--config=${propertiesFile(folder)}`,
    `--cluster-id=${randomBytes(16).toString('base64url')}`,
    ...[256, 512].map((bits) => `--add-scram=SCRAM-SHA-${bits}=[name=${USER},password=${PASSWORD}]`),
  ]);
}
