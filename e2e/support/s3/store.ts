import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { devNull } from 'node:os';
import { createInterface } from 'node:readline';
import { pythonPeer } from '../python/environment.ts';

/** Serves S3 alone, which starts much sooner than all of moto, and ends when its parent's pipe closes. */
const SERVER = `
import logging, sys, threading
from werkzeug.serving import make_server
from moto.moto_server.werkzeug_app import create_backend_app

app, lock = create_backend_app("s3"), threading.Lock()

def atomic(environ, start):
    # moto checks If-None-Match and then writes, in two steps; S3 does it in one.
    with lock:
        return list(app(environ, start))

logging.getLogger("werkzeug").setLevel(logging.ERROR)
server = make_server("127.0.0.1", 0, atomic, threaded=True)
threading.Thread(target=server.serve_forever, daemon=True).start()
print(server.port, flush=True)
sys.stdin.read()
`;

/** moto on loopback. `env` holds its address and dummy credentials, and hides the user's own AWS files. */
export async function s3Server() {
  const python = await pythonPeer('moto', ['moto[s3]==5.2.5', 'flask', 'flask-cors']);
  const credentials = {
    AWS_ACCESS_KEY_ID: 'dummy-key-id',
    AWS_SECRET_ACCESS_KEY: 'dummy-secret-key',
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
  };
  const child = spawn(python.program('python'), ['-c', SERVER], {
    env: { ...process.env, ...credentials },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const port = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).once('line', resolve);
    closed.then(([code]) => reject(new Error(`moto exited with ${code}.`)), reject);
  });
  const endpoint = `http://127.0.0.1:${port}`;
  let buckets = 0;
  return {
    endpoint,
    env: { ...credentials, AWS_ENDPOINT_URL: endpoint },
    /** The name of a new, empty bucket. */
    async newBucket() {
      const name = `bucket-${++buckets}`;
      const reply = await fetch(`${endpoint}/${name}`, { method: 'PUT' });
      if (!reply.ok) throw new Error(`moto refused the bucket: ${await reply.text()}`);
      return name;
    },
    async stop() {
      child.kill();
      await closed;
    },
  };
}
