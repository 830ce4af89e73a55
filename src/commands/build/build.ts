import { isAscii } from 'node:buffer';
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasFileType } from '../../sources/files/file-types.js';
import { isFeedOrSitemap } from '../../catalog/feeds.js';
import type { ColorDepth, DeviceClass } from '../../config/model.js';
import { UNKNOWN_ABILITIES } from '../../config/profiles.js';
import { faultOf, TrifoldError } from '../../engine/errors.js';
import { isFolderPath, getRelativeRoot } from '../../sources/files/catalog-list.js';
import type { Entry } from '../../sources/files/listing.js';
import { siteAddress } from '../../sources/files/mount.js';
import { tryRealPath } from '../../sources/files/site-files.js';
import { encodePath, percentDecode, WEB_ROOT } from '../../sources/files/site-url.js';
import { withUrlsInStyle } from '../../engine/output/links.js';
import { HTML_TYPE, WML_TYPE, XHTML_TYPE } from '../../render/page.js';
import { writePageQuery, type PageQuery, type QuerySchema } from '../../render/page-query.js';
import { getHtmlMediaType, POLYFILL_FILE, POLYFILL_PATH } from '../../render/polyfill.js';
import { Query } from '../../render/query.js';
import { decodeMarkup } from '../../render/saved-markup.js';
import { chooseFormat, IMAGE_TYPES } from '../../devices/phone/image-format.js';
import { askAsBrowser, type Ask } from '../../server/ask.js';
import { chooseAndDecide, handle, planFor } from '../../server/handle.js';
import type { Plan } from '../../server/plan.js';
import { findSource } from '../../server/resolve.js';
import { fileSource, isRouted, type Source } from '../../sources/source.js';
import type { Site } from '../../server/site/site.js';
import { describeHeldBack, listServedPaths } from '../../server/site/web-root.js';
import {
  resolveLink,
  HAS_LINKS,
  isNotFoundPage,
  linkBetween,
  linkFromRoot,
  type Address,
} from './addresses.js';
import { FORWARDER, FORWARDER_PATH, buildQueryMap, buildRedirectPage, withForwarder } from './forwarding.js';
import { Names, usualName } from './names.js';
import type { OutputFolder } from './output-folder.js';
import { Relinker, type PageKind } from './relinker.js';
import { findScriptUsers } from './script-data.js';
import { Steps } from './steps.js';
import { OpenQueries } from './variants.js';
import { hasSource, buildRedirectUrl, sendsFile, type RouteMatch } from '../../config/route-match.js';
import { describeRedirectLoop } from '../../config/redirect-loops.js';
import { replacesFiles, RoutedAddresses } from './routed-addresses.js';
import { listSiteFormats } from '../../config/flags.js';
import { FORMATS, type FormatName } from '../../config/formats.js';
import { parseVariantName } from '../../sources/files/language-variants.js';
import { readPageBody, writeFormat } from './formats.js';
import { isGzippedDocument } from '../../sources/files/gzip.js';
import { buildSitemapFiles } from '../../render/formats/sitemap.js';
import type { ConsoleReport } from '../report/console-report.js';

/** Dotfiles that GitHub Pages and Codeberg Pages read, and that are therefore copied. */
const HOST_CONFIG_FILE = /^\.(nojekyll|domains)$/;
/** Marks the built-in list of catalogs, which a later build may replace. */
const LIST_MARK = '<main id="trifold-catalogs"';

/** Writes a site as files. It follows the links of each page to find further pages and reduced images. */
export class Build {
  readonly counts = { pages: 0, viewPages: 0, formats: 0, images: 0, copies: 0 };
  readonly languages: string[];
  readonly pages = new Map<string, PageKind>();
  /** The paths of the files that routes send as they are. */
  readonly routedFiles = new Set<string>();
  readonly openQueries = new OpenQueries();
  private readonly steps: Steps;
  private names = new Names([]);
  private readonly routed: RoutedAddresses;
  /** The `examine` call for each route path, so that it runs once however many pages link to the path. */
  private readonly examined = new Map<string, Promise<void>>();

  /** The name of each output file, by its "path?query". */
  private readonly files = new Map<string, string>();
  /** The file name of each XHTML page, by the .html name that redirects to it. */
  private readonly htmlNames = new Map<string, string>();
  /** The pages that may go into the sitemap. */
  private readonly sitemapEntries: { path: string; url: string }[] = [];
  private hasLists = false;
  private findScriptUser?: (path: string) => string | undefined;

  constructor(
    readonly site: Site,
    private readonly device: DeviceClass,
    private readonly out: OutputFolder,
    private readonly reporter: ConsoleReport,
    /** Set by --forward: each copied XML file gets a script that redirects browsers to its page. */
    private readonly forwards = false,
  ) {
    this.routed = new RoutedAddresses(site, device);
    this.languages = site.config.current().languages;
    const { workers, maxWaiting } = site.limits;
    this.steps = new Steps(Math.min(4 * workers, maxWaiting), reporter);
  }

  async run(): Promise<void> {
    const { site, steps } = this;
    await site.start();
    const entries = await site.webRoot.entries({ forBuild: true });
    const served = listServedPaths(entries).map((path) => ({
      path,
      match: site.router.matchFile(path, this.device),
    }));
    const paths = served.flatMap(({ path, match }) => (replacesFiles(match) ? [] : path));
    const routes = [...this.routed.listFixed(), ...served.map(({ match }) => match)].filter(replacesFiles);
    const home = await this.site.webRoot.find('');
    const lists = await this.findListedFolders(paths);
    this.names = new Names(paths);
    if (this.forwards) this.findScriptUser = findScriptUsers(site, paths);
    // Examine every document first: a link's file name depends on whether its target becomes a page, and of what type.
    const documents = new Set(
      paths.flatMap((path) => [path, parseVariantName(path, this.languages)?.document ?? path]),
    );
    for (const path of [...lists, ...documents]) steps.add(`/${path}`, () => this.examine(path));
    for (const match of routes.filter(({ route }) => hasSource(route)))
      steps.add(`/${match.path}`, async () => {
        this.routed.add(match);
        this.examined.set(match.path, Promise.resolve());
        await this.examine(match.path);
      });
    await steps.run();

    const rank = (path: string): number =>
      isFolderPath(path) && !this.routed.get(path) ? 0 : hasFileType(path, 'catalog') ? 1 : 2;
    for (const path of [...this.pages.keys()].sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1)))
      this.claimPageFile(path, {}, 1);
    if (site.layout.onlyDocument && home !== undefined && this.pages.has(home))
      this.addPage(this.names.claim('', '', this.getMediaType(home)), home, {}, 1);
    for (const path of paths) steps.add(`/${path}`, () => this.copy(path));
    for (const entry of entries) if (entry.why) this.handleExcluded(entry);
    if (site.polyfill) this.out.copy(POLYFILL_PATH, POLYFILL_FILE);
    if (this.forwards) this.out.write(FORWARDER_PATH, Buffer.from(FORWARDER));
    await steps.run();
    for (const format of listSiteFormats(site.config.current(), this.site.mount))
      for (const path of new Set([...documents, ...this.pages.keys()])) this.addFormat(path, format);
    await steps.run();
    if (this.forwards) this.addListsOfQueries();
    for (const match of routes)
      if (match.route.redirect) steps.add(`/${match.path}`, () => this.addRedirect(match));
    await steps.run();
    await this.addRedirectPages(paths);
    await steps.run();
    const inSitemap = new Set(await site.sitemap.findListedCatalogs());
    const urls = this.sitemapEntries.flatMap(({ path, url }) =>
      inSitemap.has(path) || this.routed.get(path) ? url : [],
    );
    if (!this.routed.match('sitemap.xml'))
      for (const [name, bytes] of buildSitemapFiles(urls.sort(), siteAddress(this.site.mount) ?? '')) {
        if (!this.names.claimExactly(name)) break;
        this.out.write(name, bytes);
      }
    if (this.hasLists)
      this.reporter.warning({
        cause:
          'Search, several filters at once, and a sort with a filter need a server, so they are not built',
      });
  }

  async resolvePath({ path, escaped }: Pick<Address, 'path' | 'escaped'>): Promise<string | undefined> {
    const target = this.routed.followRedirects(escaped);
    if (target === undefined) return undefined;
    const match = this.routed.match(target);
    if (!replacesFiles(match)) return this.site.webRoot.find(percentDecode(target) ?? path);
    if (!sendsFile(match.route) && this.routed.isFormatOfPage(match.path)) return undefined;
    if (!this.examined.has(match.path)) this.examined.set(match.path, this.examineLinked(match));
    await this.examined.get(match.path);
    return this.pages.has(match.path) || this.routedFiles.has(match.path) ? match.path : undefined;
  }

  private async examineLinked(match: RouteMatch): Promise<void> {
    try {
      this.routed.add(match);
      await this.examine(match.path);
    } catch (error) {
      const fault = faultOf(error);
      if (fault.code === 'not-found')
        this.reporter.warning({ cause: `A link to /${match.path} leads nowhere: ${fault.cause}` });
      else this.reporter.problem({ ...fault, cause: `${fault.cause} (/${match.path} is not built)` });
    }
  }

  /** A static host cannot send a redirect, so write an HTML page that redirects the browser. */
  private async addRedirect(match: RouteMatch): Promise<void> {
    const loop = describeRedirectLoop(this.site.config.current().routes, match, this.device);
    if (loop) throw new TrifoldError({ code: 'bad-config', cause: `The route ${match.route.path} ${loop}` });
    const name = usualName(match.path, '', HTML_TYPE, true);
    const url = buildRedirectUrl(match) ?? '';
    const link = await this.relinkerFor(match.path).rewriteUrl({ url, use: 'page' });
    const address = resolveLink(url, match.path, this.site.mount);
    if (
      address &&
      (await this.resolvePath(address)) === undefined &&
      !this.routed.match(address.escaped)?.route.redirect
    )
      this.reporter.warning({ cause: `The redirect from /${match.path} leads to nothing that is built` });
    else if (this.names.claimExactly(name)) this.out.write(name, buildRedirectPage(link ?? url));
  }

  /** The query parameters that a path's route passes on, which only a server can do. */
  listRouteParameters(path: string): string[] {
    return this.site.router.match(`/${encodePath(path)}`, this.device)?.route.takenNames ?? [];
  }

  async querySchema(path: string): Promise<QuerySchema> {
    return this.site.pages.querySchema(await this.planFor(path));
  }

  claimPageFile(path: string, pageQuery: PageQuery, part: number): string {
    return this.claimFile(path, writeQuery(pageQuery, part), this.getMediaType(path), (file) => {
      this.addPage(file, path, pageQuery, part);
    });
  }

  claimImageFile(path: string, depth: ColorDepth): string {
    const format = chooseFormat(depth) ?? 'png';
    return this.claimFile(path, `depth=${depth.toLowerCase()}`, IMAGE_TYPES[format], (file) => {
      this.steps.add(`/${path}?depth=${depth}`, async () => {
        const image = await this.site.pages.getImage(fileSource(path, 'static'), this.device, {
          depth,
          format,
        });
        this.out.write(file, image.body);
        this.counts.images += 1;
      });
    });
  }

  private addFormat(path: string, format: FormatName): void {
    const stem = path.replace(/\.(xml|html?)$/i, '').replace(/(^|\/)$/, '$1index');
    const nameFor = (query: string): string | undefined =>
      [stem, path]
        .map(
          (start) => [start, query.replace('=', '-')].filter(Boolean).join('.') + FORMATS[format].extension,
        )
        .find((name) => this.names.claimExactly(name));
    this.steps.add(`/${path} as ${format}`, async () => {
      const source = await this.findSourceAt(path);
      if (!this.pages.has(path) && source.type !== 'html') return;
      await writeFormat(this.site, source, format, {
        nameFor,
        write: (name, bytes) => {
          this.out.write(name, bytes);
          this.counts.formats += 1;
        },
        linkFor: (url) => this.relinkerFor(path).rewriteUrl({ url, use: 'page' }),
        relinked: (html) => this.relinked(html, path),
      });
    });
  }

  private getMediaType(path: string): string {
    return this.pages.get(path)?.mediaType ?? '';
  }

  private addListsOfQueries(): void {
    const lists = new Map<string, [string, string][]>();
    for (const [address, file] of this.files) {
      const at = address.lastIndexOf('?');
      const [path, query] = [address.slice(0, at), address.slice(at + 1)];
      if (!query || !this.pages.has(path)) continue;
      if (!lists.has(path)) lists.set(path, []);
      lists.get(path)?.push([query, linkBetween(path, file)]);
    }
    for (const [path, built] of lists)
      this.steps.add(`/${path}`, () => {
        this.out.write(...buildQueryMap(this.claimPageFile(path, {}, 1), built));
      });
  }

  /** Writes redirect pages: index.html for a folder with another index file, and a .html name for each XHTML page. */
  private async addRedirectPages(paths: string[]): Promise<void> {
    const add = (name: string, file: string): void => {
      if (!this.names.claimExactly(name)) return;
      this.steps.add(`/${name}`, () => {
        this.out.write(name, buildRedirectPage(linkBetween(name, file)));
      });
    };
    for (const [name, file] of this.htmlNames) add(name, file);
    if (this.device !== 'PC') return;
    for (const folder of new Set(paths.map((path) => path.replace(/[^/]*$/, '')))) {
      const index = await this.site.webRoot.find(folder);
      if (index && !isFolderPath(index) && !/(^|\/)index\.htm$/.test(index))
        add(`${folder}index.html`, this.files.get(`${index}?`) ?? index);
    }
  }

  /** Finds the folders that get a generated list of their catalogs. "" is the web root. */
  private async findListedFolders(paths: string[]): Promise<string[]> {
    return (await this.site.webRoot.findListedFolders(paths)).filter(
      (folder) => !replacesFiles(this.routed.match(encodePath(folder))) && this.mayWriteList(folder, paths),
    );
  }

  /**
   * A generated list of catalogs must not replace a home page, whether in the source or already in the output folder.
   */
  private mayWriteList(folder: string, paths: string[]): boolean {
    if (this.site.webRoot.hasRuleForList()) return true;
    const isHomePage = (path: string): boolean =>
      path.startsWith(folder) && /^(index|default)\.x?html?$/i.test(path.slice(folder.length));
    if (paths.some(isHomePage)) return false;
    const there = this.out.read(`${folder}index.html`);
    if (
      there === undefined ||
      this.out.manifest.isLeftOver(`${folder}index.html`) ||
      there.includes(LIST_MARK)
    )
      return true;
    this.reporter.warning({
      cause: `${join(this.out.path, folder)} has an index.html of its own, so the list of catalogs is not written`,
    });
    return false;
  }

  private handleExcluded({ name, why = '', isHeld }: Entry): void {
    const path = name.slice(WEB_ROOT.length);
    const { layout } = this.site;
    const isForHost =
      HOST_CONFIG_FILE.test(path) || (layout.allFiles === true && /(^|\/)\.htaccess$/.test(path));
    const source = join(layout.catalogs, path);
    // A symbolic link is not copied, since it could point to any file.
    if (isForHost && lstatSync(source).isFile())
      this.steps.add(`/${path}`, () => {
        this.out.copy(path, source);
        this.counts.copies += 1;
      });
    else if (tryRealPath(source) !== this.out.path)
      this.warn(path, isHeld ? `It ${describeHeldBack(why)}` : `It is left out: ${why}`);
    // A folder or a file of the user's own may have the same name, so only an exact copy counts as a failure.
    if (isHeld && !isForHost)
      this.steps.add(`/${path}`, () => {
        this.deletePrivateCopy(path, () => this.out.hasCopyOf(path, source));
      });
  }

  /** Deletes an earlier build's copy of a file that has become private, even if this build fails. */
  private deletePrivateCopy(path: string, isStillThere: () => boolean): void {
    this.out.deleteLeftOvers(path);
    if (isStillThere())
      this.reporter.problem({
        file: WEB_ROOT + path,
        cause: `${join(this.out.path, path)} is an old copy of a file that is now private. Delete that file`,
      });
  }

  private claimFile(path: string, query: string, mediaType: string, make: (file: string) => void): string {
    const known = this.files.get(`${path}?${query}`);
    if (known !== undefined) return known;
    const hasRoute = this.routed.get(path) !== undefined;
    const keepsName = hasRoute && !query && !/html|wml/.test(mediaType) && /[^/]$/.test(path);
    const file =
      keepsName && this.names.claimExactly(path) ? path : this.names.claim(path, query, mediaType, hasRoute);
    const usual = keepsName ? path : usualName(path, query, mediaType, hasRoute);
    if (file !== usual && usual !== path) this.warn(path, `${usual} is taken, so the page is ${file}`);
    this.files.set(`${path}?${query}`, file);
    if (mediaType === XHTML_TYPE) this.htmlNames.set(usualName(path, query, HTML_TYPE, hasRoute), file);
    make(file);
    return file;
  }

  private findSourceAt(path: string): Promise<Source> {
    return findSource(
      this.site,
      path,
      this.routed.get(path) ?? this.site.router.matchFile(path, this.device),
    );
  }

  private buildAsk(path: string, search = '', language?: string, canonical?: string): Ask {
    const abilities = { ...UNKNOWN_ABILITIES, readsXhtml: this.device === 'PC' };
    const languages = language ? [language] : [];
    const client = { device: this.device, abilities, forced: { language }, languages };
    const overrides = { parameters: { Static: 'yes' }, canonical };
    return { ...askAsBrowser(encodePath(path), client, search), overrides };
  }

  private async planFor(path: string): Promise<Plan | undefined> {
    return planFor(this.site, this.buildAsk(path), await this.findSourceAt(path));
  }

  private async offersXml(source: Source): Promise<boolean> {
    const decision = await chooseAndDecide(
      this.site,
      { ...this.buildAsk(source.path), format: 'xml' },
      source,
    );
    return !isRouted(source) && decision.kind === 'original';
  }

  private async examine(path: string): Promise<void> {
    const { webRoot } = this.site;
    const route = this.routed.get(path)?.route;
    if (route && sendsFile(route)) return this.copyRouted(path);
    const plan = await this.planFor(path).catch(async (error: unknown) => {
      const fault = faultOf(error);
      if (
        fault.code !== 'malformed-document' ||
        this.routed.match(encodePath(path)) ||
        (await webRoot.isClaimed(path))
      )
        throw error;
      this.reporter.warning({
        ...fault,
        cause: `It is only copied, as it is not well-formed: ${fault.cause}`,
      });
    });
    if (!plan) return;
    const page = await this.site.pages.getForQuery(plan, new Query(''));
    this.pages.set(path, {
      mediaType: page.mediaType,
      isDefaultView: plan.choice.isDefaultView === true,
      isFeed: plan.prolog !== undefined && isFeedOrSitemap(plan.prolog),
      hasNoOriginal: !(await this.offersXml(plan.source)),
      isUnforwardable: plan.source.type === 'html' || isGzippedDocument(path),
      // A deck that fits in the default language may need parts in another.
      hasParts: page.mediaType === WML_TYPE,
    });
    if (isNotFoundPage(path) && !this.site.mount.siteUrl)
      this.warn(
        path,
        "This page's links start at the root of the host; if the site is under a URL prefix, give --site-url",
      );
    this.hasLists ||= page.isList === true && (!isFolderPath(path) || isRouted(plan.source));
  }

  private addPage(file: string, path: string, pageQuery: PageQuery, part: number): void {
    const query = writePageQuery(pageQuery);
    this.steps.add(`/${path}${query && `?${query}`}`, async () => {
      const home = siteAddress(this.site.mount);
      const canonical = home && home + encodePath(file).replace(/(^|\/)index\.html$/, '$1');
      const search = writeQuery({ ...pageQuery, lang: undefined }, part);
      const ask = this.buildAsk(path, search, pageQuery.lang, canonical);
      const answer = await handle(this.site, ask, await this.findSourceAt(path)).catch((error: unknown) => {
        if (!search || faultOf(error).code !== 'not-found') throw error;
        this.warn(path, `A link to ?${search} leads nowhere: ${faultOf(error).cause}`);
      });
      if (answer?.kind !== 'page' || !answer.plan) return;
      const { page, plan } = answer;
      const body = HAS_LINKS.test(page.mediaType)
        ? await this.relinked(page.body, path, pageQuery, page.hasOwnStyle ? canonical : undefined)
        : await readPageBody(page);
      // A static host sends no charset and plain text cannot declare one, so add a byte-order mark.
      const needsBom = plan.choice.byInstruction && page.mediaType === 'text/plain' && !isAscii(body);
      this.out.write(file, needsBom ? Buffer.concat([Buffer.from('\ufeff'), body]) : body);
      const { sort, filters, start, end, query: words, params } = pageQuery;
      const isListed =
        path &&
        page.hasOwnStyle &&
        !this.pages.get(path)?.isFeed &&
        !(sort ?? filters ?? start ?? end ?? words ?? params) &&
        part === 1;
      if (canonical && isListed) this.sitemapEntries.push({ path, url: canonical });
      this.counts.pages += 1;
      if (plan.choice.isDefaultView) this.counts.viewPages += 1;
    });
  }

  private async copyRouted(path: string): Promise<void> {
    const source = await this.findSourceAt(path);
    const answer = await handle(this.site, this.buildAsk(path), source).catch((error: unknown) => {
      const { code, cause } = faultOf(error);
      if (code !== 'forbidden') throw error;
      this.reporter.warning({ file: source.name, cause });
      this.deletePrivateCopy(path, () => this.out.read(path) !== undefined);
    });
    if (!answer || this.routedFiles.has(path)) return;
    if (isFolderPath(path) || !this.names.claimExactly(path))
      throw new Error(`${source.name} is not copied, since /${path} is a folder or another file's name`);
    this.routedFiles.add(path);
    if (answer.kind === 'file') this.out.copy(path, answer.realPath);
    else if (answer.kind === 'page') this.out.write(path, answer.page.body);
    this.counts.copies += 1;
  }

  private async copy(path: string): Promise<void> {
    const found = await this.findSourceAt(path);
    const { realPath: source, why } = await this.site.guard.judgeFile(found);
    if (why || !(await this.offersXml(found))) {
      if (why) this.warn(path, `It is not copied: ${why}`);
      this.deletePrivateCopy(path, () => this.out.read(path) !== undefined);
      return;
    }
    const edited = await this.editCopy(path, source);
    if (edited) this.out.write(path, edited);
    else this.out.copy(path, source);
    this.counts.copies += 1;
    if (!/\.css$/i.test(path)) return;
    const urls: string[] = [];
    withUrlsInStyle(readFileSync(source, 'latin1'), (url) => (urls.push(url), url));
    // `rewriteUrl` is called only for its warning about root-relative URLs.
    for (const url of urls.filter((one) => one.startsWith('/')))
      await this.relinkerFor(path).rewriteUrl({ url, use: 'resource' });
  }

  /**
   * Adds the forwarding script to a document, or relinks an HTML file. Returns undefined to copy the file unchanged.
   */
  private async editCopy(path: string, source: string): Promise<Uint8Array | undefined> {
    const page = this.pages.get(path);
    if (page?.isUnforwardable) return undefined;
    const script = page && this.findScriptUser?.(path);
    if (script)
      this.warn(
        path,
        `It is not forwarded, since that adds an element to the XML, which could break a script in ${script}`,
      );
    else if (page && this.forwards) {
      const url = linkBetween(path, this.claimPageFile(path, {}, 1));
      return withForwarder(readFileSync(source), {
        page: url,
        root: getRelativeRoot(path),
        unframed: page.isDefaultView,
      });
    }
    if (page || !getHtmlMediaType(path)) return undefined;
    const root = isNotFoundPage(path) ? linkFromRoot(this.site.mount, '') : undefined;
    return this.relinked(
      (await this.site.pages.getPolyfilled(path, root))?.body ?? readFileSync(source),
      path,
    );
  }

  private async relinked(
    body: Uint8Array,
    path: string,
    pageQuery?: PageQuery,
    canonical?: string,
  ): Promise<Uint8Array> {
    const { markup, toBytes } = decodeMarkup(body);
    return toBytes(await this.relinkerFor(path, pageQuery).rewriteLinks(markup, canonical));
  }

  private relinkerFor(path: string, pageQuery: PageQuery = {}): Relinker {
    return new Relinker(this, path, pageQuery, (cause) => {
      this.warn(path, cause);
    });
  }

  private warn(path: string, cause: string): void {
    this.reporter.warning({ file: WEB_ROOT + path, cause });
  }
}

function writeQuery(pageQuery: PageQuery, part: number): string {
  return [writePageQuery(pageQuery), part > 1 && `part=${part}`].filter(Boolean).join('&');
}
