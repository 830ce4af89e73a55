import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { TrifoldError } from '../../engine/errors.js';
import type { Dependencies } from '../files/dependencies.js';
import { isAtOrigin, stripPathPrefix, type Mount } from '../files/mount.js';
import type { AllLimits } from '../../common/limits.js';
import type { Log } from '../../common/log.js';
import type { Metrics } from '../../common/metrics.js';
import { asBuffer } from '../../engine/platform.js';
import type { Prolog } from '../../engine/xml/document.js';
import { readBody } from './body.js';
import { toDownload, type Download } from './copy.js';
import { ANONYMOUS, readCharset, isHtml, type Headers } from './headers.js';
import { Origin, type OriginResponse } from './origin.js';
import { Store } from './store.js';

const MAX_REDIRECTS = 5;

/** An origin server together with the cache of its documents. */
export class Upstream {
  readonly origin: Origin;
  readonly store: Store;
  /** The checksums of recent downloads, to recognise a body that the origin has sent before. */
  private readonly checksums = new LRUCache<number, true>({ max: 10_000 });

  constructor(
    private readonly upstream: NonNullable<Mount['upstream']>,
    private readonly limits: AllLimits,
    metrics: Metrics,
    log: Log,
  ) {
    this.origin = new Origin(upstream, limits, metrics);
    this.store = new Store(this.origin, limits, metrics, log);
  }

  /** To save time, a body that cannot be cached gets a random id instead of a hash the first time it is seen. */
  async download(response: OriginResponse, prolog?: Prolog, mayBeKept = true): Promise<Download> {
    const bytes = await this.origin.readWithTimeout(response.body, () => readBody(response, this.limits));
    const [charset, checksum] = [readCharset(response.headers), crc32(bytes)];
    const isNew = !this.checksums.has(checksum);
    this.checksums.set(checksum, true);
    return isNew && !mayBeKept
      ? { bytes, charset, hash: randomUUID(), prolog, isNew }
      : { isNew, ...toDownload(bytes, charset, prolog) };
  }

  /** Fetches a DTD, entity, stylesheet or image without a visitor's headers. Returns undefined if it is missing. */
  async resource(target: string, dependencies: Dependencies): Promise<Download | undefined> {
    const askedAt = performance.now();
    const found = await this.fetch(target);
    dependencies.singleUse ||= !found.isPublic;
    dependencies.remote.add({
      wasWritten: () => this.store.writes.cameAfter(askedAt, target),
      hasChanged: async () => {
        const now = await this.fetch(target).catch(() => undefined);
        // A failed fetch counts as unchanged, so the main document decides how long the page may be served stale.
        return now !== undefined && (!now.isPublic || now.download?.hash !== found.download?.hash);
      },
    });
    return found.download;
  }

  private async fetch(target: string, redirects = 0): Promise<{ download?: Download; isPublic: boolean }> {
    const result = await this.store.get({ method: 'GET', target, headers: ANONYMOUS }, (response) =>
      this.download(response),
    );
    if ('copy' in result) {
      const { download, isPublic, headers } = result.copy;
      const found = redirects ? { ...download, movedTo: `catalogs${target}` } : download;
      return { download: isErrorPage(target, headers, download) ? undefined : found, isPublic };
    }
    result.body.destroy();
    const next = redirects < MAX_REDIRECTS ? this.resolveRedirect(target, result) : undefined;
    if (next !== undefined) return this.fetch(next, redirects + 1);
    if (result.status < 500) return { isPublic: true };
    const cause = `The origin answered ${result.status}`;
    throw new TrifoldError({ code: 'origin-failed', file: `catalogs${target}`, cause });
  }

  /** Returns undefined unless the redirect stays under the origin's web root, so no other server is contacted. */
  private resolveRedirect(target: string, { status, headers }: OriginResponse): string | undefined {
    const { location } = headers;
    const { origin, basePath } = this.upstream;
    const base = origin + basePath + target;
    const isRedirect = [301, 302, 303, 307, 308].includes(status);
    if (!isRedirect || typeof location !== 'string' || !URL.canParse(location, base)) return undefined;
    const url = new URL(location, base);
    return isAtOrigin({ upstream: this.upstream }, url)
      ? stripPathPrefix(basePath, url.pathname + url.search)
      : undefined;
  }
}

/** Detects a "not found" page sent with status 200. The type is not enough, since scripts often label XML as HTML. */
function isErrorPage(target: string, headers: Headers, { bytes }: Download): boolean {
  const mayBePage = isHtml(headers) || /\.xslt?($|\?)/i.test(target);
  if (!mayBePage || /\.x?html?($|\?)/i.test(target)) return false;
  const start = asBuffer(bytes).toString('latin1', 0, 4096);
  return (
    !/XSL\/Transform|WD-xsl|<!(ENTITY|ELEMENT|ATTLIST)/.test(start) &&
    (/<(!doctype html|html|body|h1)/i.test(start) || !start.includes('<'))
  );
}
