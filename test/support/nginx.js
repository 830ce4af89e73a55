import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { scratch, write } from './site.js';
import { freePort, send, until } from './sockets.js';
import { PATH } from './tools.js';

/** nginx on loopback until the test ends. `contentFor` writes the inside of its http block. */
export async function startNginx(test, contentFor) {
  const folder = scratch();
  // Its workers run as another user.
  chmodSync(folder, 0o755);
  const port = await freePort();
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  write(folder, {
    'nginx.conf': `daemon off; pid pid; events {} http { access_log off; ${temporary.join(' ')}\n${contentFor(folder, port)} }`,
  });
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], {
    env: { PATH },
    stdio: 'inherit',
  });
  const exited = once(nginx, 'exit');
  test.after(() => (nginx.kill(), exited));
  const url = `http://127.0.0.1:${port}`;
  await until(() => send(url, '/'));
  return url;
}

/** A plain file server with a folder under a prefix. */
export function serveFiles(test, root, prefix = '/') {
  chmodSync(root, 0o755);
  const types =
    'text/html html; text/css css; application/xml xml xsl; application/rss+xml rss; application/xhtml+xml xhtml;';
  return startNginx(
    test,
    (_, port) =>
      `types { ${types} } server { listen 127.0.0.1:${port}; location ${prefix} { alias ${root}/; index index.xml index.html; } }`,
  );
}
