import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { pino } from 'pino';
import { RECHECK_INTERVAL_MS } from '../../dist/sources/files/dependencies.js';
import { createServer } from '../../dist/server/http/server.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Shared by the tests and their runs, which is safe because entries are keyed by content. */
export const CACHE_DIR = join(ROOT, '.cache');

/** Starting a worker takes longer than most tests do, so in a quick run a site first tries its work in place, as `render` does. */
export const IN_PLACE = process.env.THOROUGH ? 'none' : 'all';

export const AGENTS = {
  PC: 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  PDA: 'Mozilla/4.0 (compatible; MSIE 4.01; Windows CE; PPC; 240x320)',
  PHONE: 'Nokia7110/1.0 (05.01)',
};

export const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';
const ACCEPTS = { PC: BROWSER, PDA: '*/*', PHONE: '*/*' };

const folders = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), 'trifold-test-')));
  return folders.at(-1);
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const COVERS = 'catalogs/covers';

/** A copy of the demo without its covers, and with these files on top. It has one language and no routes, so its items have their plain addresses. */
export function demoWith(files = {}) {
  const folder = scratch();
  const filter = (path) => path !== join(ROOT, COVERS);
  for (const part of ['config', 'stylesheets', 'catalogs'])
    cpSync(join(ROOT, part), join(folder, part), { recursive: true, filter });
  const config = readFileSync(join(ROOT, 'config/XSLConfig.xml'), 'utf8').replace(
    /<Routes>[^]*<\/Routes>|languages="[^"]*"/g,
    '',
  );
  return write(folder, { 'config/XSLConfig.xml': config, ...files });
}

export function addCovers(folder) {
  cpSync(join(ROOT, COVERS), join(folder, COVERS), { recursive: true, force: false });
  return folder;
}

export const demoWithCovers = (files) => addCovers(demoWith(files));

export function editsToShow() {
  return sleep(3.5 * RECHECK_INTERVAL_MS);
}

/** A server for a folder, with its log. The caller closes it. */
export function open(folder, options = {}) {
  const log = [];
  const logger = pino({ level: 'debug' }, { write: (line) => log.push(JSON.parse(line)) });
  const limits = { workers: 1, ...options.limits };
  const app = createServer({
    site: folder,
    cacheDir: CACHE_DIR,
    logger,
    inPlace: IN_PLACE,
    ...options,
    limits,
  });
  const arrived = [];
  app.server.on('request', ({ url }) => arrived.push(url));
  return {
    folder,
    arrived,
    log,
    logged: (message) => log.filter(({ msg }) => msg?.includes(message)),
    listen: () => app.listen({ port: 0, host: '127.0.0.1' }),
    close() {
      // A browser may hold a connection that it has never used, and the server would wait for it.
      const dropping = setInterval(() => app.server.closeAllConnections(), 100);
      return app.close().finally(() => clearInterval(dropping));
    },
    /** Follows a 308 to a document's one path, as a client would. */
    async get(url, device = 'PC', headers = {}, method = 'GET') {
      const all = { 'user-agent': AGENTS[device], accept: ACCEPTS[device], ...headers };
      let reply = await app.inject({ method, url, headers: all });
      let at = new URL(`http://site/${url.slice(1)}`);
      for (
        let hops = 0;
        hops < 3 && reply.statusCode === 308 && reply.headers.location.startsWith('.');
        hops += 1
      ) {
        at = new URL(reply.headers.location, at);
        reply = await app.inject({ method, url: at.pathname + at.search, headers: all });
      }
      const type = reply.headers['content-type'];
      const text = reply.rawPayload.toString(/8859/.test(type) ? 'latin1' : 'utf8');
      return { status: reply.statusCode, headers: reply.headers, type, bytes: reply.rawPayload, text };
    },
  };
}

/** The same, closed when the test ends. */
export function openFor(test, folder, options) {
  const site = open(folder, options);
  test.after(site.close);
  return site;
}
