import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { BROWSER, scratch } from './site.js';

/** A self-signed certificate for localhost, in files that are named as certbot names them. */
export function makeCertificate() {
  const folder = scratch();
  const command =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost ' +
    '-addext subjectAltName=DNS:localhost -keyout privkey.pem -out fullchain.pem';
  execFileSync('openssl', command.split(' '), { cwd: folder, stdio: 'pipe' });
  return { folder, ca: readFileSync(join(folder, 'fullchain.pem')) };
}

/** A client for a port on loopback that trusts only this certificate. It sends a target exactly as given. */
export function createTlsClient(port, { ca }) {
  const open = (path, { headers } = {}) =>
    request({
      host: '127.0.0.1',
      servername: 'localhost',
      port,
      path,
      ca,
      agent: false,
      headers: { host: 'localhost', accept: BROWSER, ...headers },
    }).end();
  const get = async (path, options) => {
    const [response] = await once(open(path, options), 'response');
    const text = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, headers: response.headers, text };
  };
  return { open, get };
}
