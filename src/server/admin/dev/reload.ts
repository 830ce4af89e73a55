import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { HTML_TYPE, XHTML_TYPE } from '../../../render/page.js';
import type { Site } from '../../site/site.js';
import { XHTML_NAMESPACE } from '../../../engine/xml/names.js';
import { Dependencies } from '../../../sources/files/dependencies.js';
import { listServedNames } from '../../../sources/files/listing.js';

/** The script polls rather than keep a connection open, because all of a browser's tabs share six per host. */
const SCRIPT = `(async () => {
  const url = new URL(document.currentScript.src);
  for (;;) {
    await new Promise((done) => setTimeout(done, 400));
    const now = await fetch(new URL('version', url)).then((reply) => reply.ok && reply.text(), () => false);
    if (now && now !== url.search.slice(1)) return location.reload();
  }
})();
`;

/** Scanning a large site is slow, so wait nine times as long as a scan took before the next one. */
const IDLE_TIME_FACTOR = 9;

/** Gives each HTML page a script that reloads it after an edit. */
export function addReload(app: FastifyInstance, site: Site): void {
  let latest = { version: '', goodUntil: 0 };
  const getVersion = async (): Promise<string> => {
    const startedAt = performance.now();
    if (startedAt < latest.goodUntil) return latest.version;
    const version = await hashSiteFiles(site);
    latest = { version, goodUntil: performance.now() + IDLE_TIME_FACTOR * (performance.now() - startedAt) };
    return version;
  };
  const folder = `${site.mount.basePath}/-/dev`;
  const versions = new WeakMap<FastifyRequest, string>();
  app.get(`${folder}/version`, { logLevel: 'warn' }, (_request, reply) => {
    reply.header('cache-control', 'no-store');
    return getVersion();
  });
  app.get(`${folder}/reload.js`, { logLevel: 'warn' }, (_request, reply) =>
    reply.type('text/javascript').send(SCRIPT),
  );

  // Read the version before rendering, so that an edit made during rendering still causes a reload.
  app.addHook('onRequest', async (request) => {
    if (request.method === 'GET' && request.headers['sec-fetch-dest'] !== 'empty')
      versions.set(request, await getVersion());
  });
  app.addHook('onSend', async (request, reply, payload) => {
    const [type] = String(reply.getHeader('content-type')).split(';');
    const seen = versions.get(request);
    if (!seen || (type !== HTML_TYPE && type !== XHTML_TYPE) || reply.statusCode === 206) return payload;
    // A response streamed from an origin is passed on unchanged.
    const body = payload instanceof Readable && !site.upstream ? await buffer(payload) : payload;
    if (!Buffer.isBuffer(body)) return body;
    reply.removeHeader('content-length').removeHeader('etag').header('cache-control', 'no-store');
    const script = `<script xmlns="${XHTML_NAMESPACE}" src="${folder}/reload.js?${seen}"></script>`;
    return withScript(body, script, type === XHTML_TYPE);
  });
}

/** Returns a hash that changes whenever any file of the site does. */
async function hashSiteFiles(site: Site): Promise<string> {
  const dependencies = new Dependencies();
  dependencies.note(site.layout.configFile);
  for (const file of site.config.current().vocabularyFiles ?? []) dependencies.note(file);
  listServedNames(site.files(dependencies), 'stylesheets');
  if (site.config.current().routes.length) listServedNames(site.files(dependencies), 'data');
  if (!site.upstream) await site.webRoot.entries({}, dependencies);
  const stamps = JSON.stringify([...dependencies.stamps]);
  return createHash('sha256').update(stamps).digest('hex').slice(0, 16);
}

function withScript(page: Buffer, script: string, isXml: boolean): Buffer {
  const isUtf16 = page.subarray(0, 4).includes(0);
  const at = isXml ? page.lastIndexOf('</') : page.length;
  return isUtf16 || at < 0
    ? page
    : Buffer.concat([page.subarray(0, at), Buffer.from(script), page.subarray(at)]);
}
