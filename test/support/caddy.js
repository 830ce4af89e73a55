import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { scratch, write } from './site.js';
import { PATH } from './tools.js';

/** These options keep Caddy off the network, the system's trust store, port 80 and its admin port. */
const ISOLATED = `{
  admin off
  auto_https off
  ocsp_stapling off
  skip_install_trust
  default_bind 127.0.0.1
  log {
    level ERROR
  }
}`;

/** Caddy on loopback until the test ends. Each site must name its port and its certificate. */
export function startCaddy(test, sites) {
  const home = write(scratch(), { Caddyfile: `${ISOLATED}\n${sites}` });
  const caddy = spawn('caddy', ['run', '--config', 'Caddyfile'], {
    cwd: home,
    env: { PATH, HOME: home },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  caddy.stderr.on('data', (text) => (log += text));
  const closed = once(caddy, 'close');
  test.after(async () => {
    caddy.kill('SIGKILL');
    const [code] = await closed;
    if (code) throw new Error(`Caddy failed: ${log}`);
  });
}
