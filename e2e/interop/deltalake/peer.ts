import { join } from 'node:path';
import { pythonPeer } from '#support/python/environment';

/** A function that puts requests to PyPI's `deltalake`, and gives its answers in order. */
export async function deltalakePeer() {
  const python = await pythonPeer('deltalake', ['deltalake==1.6.6', 'pyarrow==26.0.1']);
  return (...requests) => python.call(join(import.meta.dirname, 'peer.py'), requests);
}
