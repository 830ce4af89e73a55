import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, write } from './site.js';
import { freePort, send, until } from './sockets.js';
import { APACHE_MODULES, PATH } from './tools.js';

const MODULES = `mpm_event authz_core authz_host authz_user authn_core authn_file auth_basic access_compat
  setenvif env rewrite alias mime headers expires filter deflate dir autoindex vhost_alias cgid negotiation`.split(
  /\s+/,
);

/** Apache on loopback until the test ends. Each folder in `roots` is the web root of the host of that name. */
export async function startApache(test, roots) {
  const [folder, port] = [scratch(), await freePort()];
  // Its workers run as another user.
  for (const one of [folder, roots]) chmodSync(one, 0o755);
  write(folder, {
    'httpd.conf': `${MODULES.map((name) => `LoadModule ${name}_module ${APACHE_MODULES}/mod_${name}.so`).join('\n')}
      ServerName localhost
      Listen 127.0.0.1:${port}
      ${process.getuid() === 0 ? 'User #65534\nGroup #65534' : ''}
      PidFile pid
      ScriptSock cgi.sock
      ErrorLog error.log
      TypesConfig /dev/null
      UseCanonicalName Off
      VirtualDocumentRoot ${roots}/%1
      <Directory ${roots}>
        AllowOverride All
        Options FollowSymLinks
        Require all granted
      </Directory>`,
  });
  const apache = spawn('apache2', ['-d', folder, '-f', join(folder, 'httpd.conf'), '-DFOREGROUND'], {
    env: { PATH },
    stdio: 'inherit',
    // It ends by sending a signal to its whole process group.
    detached: true,
  });
  const exited = once(apache, 'exit');
  test.after(() => (apache.kill(), exited));
  const url = `http://127.0.0.1:${port}`;
  await until(() => send(url, '/'));
  return url;
}
