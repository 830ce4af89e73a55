import { basename } from 'node:path';
import { notFound, TrifoldError } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import type { DeviceClass } from '../../config/model.js';
import {
  hasDisguisedPath,
  matchRoute,
  fillSource,
  sendsFile,
  type RouteMatch,
} from '../../config/route-match.js';
import { isCollection } from '../../config/collection-patterns.js';
import { isUrl, listQueryNames, QUERY_VALUE } from '../../config/route-patterns.js';
import { makeListingJob } from '../../render/jobs/listings.js';
import { Query } from '../../render/query.js';
import { Dependencies } from '../../sources/files/dependencies.js';
import { holdsBackPrivateFiles } from '../../sources/files/layout.js';
import { classifyFile } from '../../sources/files/private-files.js';
import { SiteFiles } from '../../sources/files/site-files.js';
import { DATA, encodePath, WEB_ROOT } from '../../sources/files/site-url.js';
import { toDownload, type Download } from '../../sources/origin/copy.js';
import { createRedactor } from '../../sources/origin/redact.js';
import { RemoteSources } from '../../sources/origin/remote-sources.js';
import type { Upstream } from '../../sources/origin/upstream.js';
import { DerivedCache } from './cache.js';
import type { Collections } from './collections.js';
import type { Documents } from './documents.js';
import { linkFolderEntries, showsFolderLinks } from './folder-links.js';
import type { NamedDocument, Source } from '../../sources/source.js';
import type { Services } from './services.js';
import { parseVariableName } from '../../config/element.js';
import { parseVariantName, findLanguageVariants } from '../../sources/files/language-variants.js';

/** Finds the route for an address, and the source that it names. */
export class Router {
  private readonly remote: RemoteSources;
  /** Sources whose URL has a visitor's words. They are apart, so that they cannot crowd out the others' copies or fetches. */
  private readonly queried: RemoteSources;
  private readonly local: DerivedCache<NamedDocument>;

  constructor(
    private readonly services: Services,
    documents: Documents,
    private readonly collections: Collections,
    private readonly upstream?: Upstream,
  ) {
    const { limits, metrics, log } = services;
    const readRoot = async (name: string, download: Download): Promise<string> =>
      (await documents.parseAndRepair(name, download)).prolog.rootName;
    this.remote = new RemoteSources(limits, metrics, log, readRoot);
    this.queried = new RemoteSources(limits, metrics, log, readRoot, Math.ceil(limits.documentCacheMb / 4));
    this.local = new DerivedCache({
      maxBytes: Math.ceil(limits.documentCacheMb / 4) * MEGABYTE,
      sizeOf: ({ download }) => download?.bytes.length ?? 0,
      onOversized: () => undefined,
    });
  }

  /** `escaped` is a percent-encoded path from the web root, with a leading "/". */
  match(escaped: string, device: DeviceClass, search?: string): RouteMatch | undefined {
    const match = matchRoute(this.services.config.current().routes, escaped, device, search);
    if (!search || !match?.route.queryNames.length) return match;
    const query = new Query(`?${search}`);
    for (const name of match.route.queryNames)
      match.captures[QUERY_VALUE + name] = query.text(name, this.services.limits.maxQueryLength) ?? '';
    return match;
  }

  /** Finds the route for a file's own URL or, if the file is a language variant, for its original's URL. */
  matchFile(path: string, device: DeviceClass, search?: string): RouteMatch | undefined {
    const document = parseVariantName(path, this.services.config.current().languages)?.document;
    const own = this.match(`/${encodePath(path)}`, device, search);
    return (
      own ?? (document === undefined ? undefined : this.match(`/${encodePath(document)}`, device, search))
    );
  }

  /** Loads the source of a route that has a `source` attribute or Part elements. */
  async loadSource(match: RouteMatch): Promise<Source> {
    const { route, path } = match;
    if (isCollection(route.source)) return this.loadCollection(route.source ?? '', match);
    const common = { path, route: match, type: sendsFile(route) ? 'static' : 'catalog' } as const;
    if (!route.parts) {
      const { download, ...document } = await this.read(route.source ?? '', match);
      return download
        ? { kind: 'bytes', ...common, ...document, download }
        : { kind: 'file', ...common, ...document };
    }
    const parts = await Promise.all(
      route.parts.map(async ({ name, source }) => ({ name, document: await this.read(source, match) })),
    );
    // The route's stylesheets may read data/ if a part is there.
    const folder = parts.some(({ document }) => document.name.startsWith(DATA)) ? DATA : WEB_ROOT;
    return { kind: 'parts', ...common, name: `${folder}(parts of route ${route.position + 1})`, parts };
  }

  async close(): Promise<void> {
    await Promise.all([this.remote.close(), this.queried.close()]);
  }

  private async loadCollection(template: string, match: RouteMatch): Promise<Source> {
    const name = fillSource(template, match.captures);
    const addsWildcard = name?.split('*').length !== template.split('*').length;
    if (name === undefined || addsWildcard || hasDisguisedPath(template, match))
      throw notFound('The URL would make the collection read other files than its route names');
    const collection = await this.collections.open(name, match.route);
    return { kind: 'collection', path: match.path, name, type: 'catalog', route: match, collection };
  }

  private async read(template: string, match: RouteMatch): Promise<NamedDocument> {
    if (hasDisguisedPath(template, match))
      throw notFound(
        "The URL has an encoded slash or an empty segment where the route expects a file's name",
      );
    const variable = parseVariableName(template);
    const address = variable ? (process.env[variable]?.trim() ?? '') : fillSource(template, match.captures);
    if (address === undefined)
      throw notFound('The URL would make the route read a dotfile, or a file outside its folder');
    if (!variable && !isUrl(address)) {
      if (address.endsWith('/') && !template.endsWith('/'))
        throw notFound('The route names a file, and this is a folder', address);
      if (sendsFile(match.route)) return this.findFileToSend(address);
      const config = this.services.config.current();
      return address.endsWith('/') && showsFolderLinks(match.route, config)
        ? this.readLinkedFolder(address, match)
        : this.readLocal(address);
    }
    if (!isUrl(address) || !URL.canParse(address))
      throw new TrifoldError({
        code: 'origin-failed',
        cause: `${variable ?? 'The source'} holds no http or https URL`,
      });
    const url = new URL(address);
    const redact = createRedactor(variable ? address : template.replace('{request.path}', '/'));
    const name = variable ? template : redact(url.origin + url.pathname);
    const sources = listQueryNames(template).length ? this.queried : this.remote;
    return { name, download: await sources.get({ url, name, maxAge: match.route.maxAge, redact }) };
  }

  private async findFileToSend(name: string): Promise<NamedDocument> {
    const real = new SiteFiles({ ...this.services, opensData: true }, new Dependencies()).locate(name);
    if (real === undefined) return { ...(await this.readLocal(name)), variants: undefined };
    // Only the web root is searched for keys and backups, since a file in data/ otherwise has no URL.
    const kind =
      name.startsWith(DATA) &&
      holdsBackPrivateFiles(this.services.layout) &&
      classifyFile(real, basename(name));
    if (kind) throw notFound(`It is held back: it looks like ${kind}`, name);
    return { name };
  }

  private readLinkedFolder(name: string, match: RouteMatch): Promise<NamedDocument> {
    const { version, routes } = this.services.config.current();
    const key = JSON.stringify([version, name, match.route.position, match.path.split('/').length]);
    return this.local.get(key, async (dependencies) => {
      const { download } = await this.readLocal(name, dependencies);
      return { name, download: download && (await linkFolderEntries(name, download, match, routes)) };
    });
  }

  private readLocal(name: string, dependent?: Dependencies): Promise<NamedDocument> {
    const config = this.services.config.current();
    const { version, languages } = config;
    return this.local.get(
      `${version} ${name}`,
      async (dependencies) => {
        const files = new SiteFiles({ ...this.services, opensData: true }, dependencies);
        if (name.endsWith('/') && files.locateFolder(name) !== undefined) {
          const download = await this.services.scheduler.run(
            'folder',
            makeListingJob(name, config),
            dependencies,
          );
          if (download) return { name, download };
        }
        const isHere = files.locate(name) !== undefined;
        if (!this.upstream || !name.startsWith(WEB_ROOT) || name.endsWith('/')) {
          const variants = languages.length ? findLanguageVariants(files, name, languages) : undefined;
          if (isHere || variants) return { name, variants };
        } else {
          // The origin replaces catalogs/, but a file that exists locally takes precedence.
          const content = isHere && files.read(name);
          const escaped = encodePath(name.slice(WEB_ROOT.length));
          const download = content
            ? toDownload(new Uint8Array(content.bytes))
            : await this.upstream.resource(`/${escaped}`, dependencies);
          if (download) return { name: WEB_ROOT + escaped, download };
        }
        throw notFound('The source is missing, hidden or outside the site', name);
      },
      dependent,
    );
  }
}
