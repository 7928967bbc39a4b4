import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { onTestFinished } from 'vitest';
import { tempDirectory } from '../fixtures.ts';

const PASSWORD = 'only-for-tests';

/** Ends TLS in front of a Connect server, as a load balancer does. Its certificate is for 127.0.0.1 alone. */
export async function tlsProxy(url: string) {
  const keystore = join(tempDirectory(), 'proxy.p12');
  const keytool = (...args: string[]) =>
    execFileSync('keytool', [...args, '-alias', 'proxy', '-keystore', keystore, '-storepass', PASSWORD], {
      stdio: 'pipe',
    });
  keytool('-genkeypair', '-keyalg', 'EC', '-dname', 'CN=proxy', '-ext', 'san=ip:127.0.0.1');
  const sockets: Socket[] = [];
  const cut = () => sockets.forEach((socket) => socket.destroy());
  const server = createServer(
    { pfx: readFileSync(keystore), passphrase: PASSWORD, ALPNProtocols: ['h2'] },
    (client) => {
      const spark = connect(Number(new URL(url).port), '127.0.0.1');
      client.on('error', () => spark.destroy()).pipe(spark);
      spark.on('error', () => client.destroy()).pipe(client);
      sockets.push(client, spark);
    },
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    server.close();
    cut();
  };
  onTestFinished(stop);
  const { port } = server.address() as AddressInfo;
  return { port, certificate: new X509Certificate(keytool('-exportcert')).toString(), cut, stop };
}
