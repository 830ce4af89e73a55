import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ColorDepth, DeviceClass } from '../config/model.js';
import { faultOf, type Problem } from '../errors.js';
import type { Entry } from '../files/listing.js';
import { isDocument, realPathOf } from '../files/site-files.js';
import { WEB_ROOT } from '../files/site-url.js';
import { withUrlsInStyle } from '../output/links.js';
import type { Page } from '../page/page.js';
import { readPageQuery, writePageQuery, type PageQuery } from '../page/page-query.js';
import { POLYFILL_FILE, POLYFILL_PATH } from '../page/polyfill.js';
import { Query } from '../page/query.js';
import { chooseFormat, IMAGE_TYPES } from '../phone/image-format.js';
import { asBuffer } from '../platform.js';
import type { PageRequest } from '../site/request.js';
import type { Site } from '../site/site.js';
import { heldBack, servedIn } from '../site/web-root.js';
import { addressOf } from './addresses.js';
import { Names, usualName } from './names.js';
import type { OutputFolder } from './output-folder.js';
import { withPageLinks, type Link } from './page-links.js';
import { Relinker, type Targets } from './relinker.js';
import { Steps, type Listener } from './steps.js';

export interface BuildReporter extends Listener {
  warning(problem: Problem): void;
}

/** Other results, such as JSON and feeds, are for programs, and keep their bytes. */
const HAS_LINKS = /html|wml|svg/;

/** Hidden files that GitHub's and Codeberg's pages read. */
const FOR_THE_HOST = /^\.(nojekyll|domains)$/;
/** How the built-in list of an earlier build is known. */
const A_LIST = /<title>Catalogs<\/title>[^]*<main[^>]*><h1>Catalogs<\/h1>/;

/** Writes a site as files. It follows the links of each page to find further pages and reduced images. */
export class Build implements Targets {
  readonly counts = { pages: 0, images: 0, copies: 0 };
  private readonly steps: Steps;
  private names = new Names([]);
  /** Of each document that becomes a page. */
  private readonly mediaTypes = new Map<string, string>();
  /** By address. */
  private readonly files = new Map<string, string>();
  private hasLists = false;

  constructor(
    private readonly site: Site,
    private readonly device: DeviceClass,
    private readonly out: OutputFolder,
    private readonly reporter: BuildReporter,
  ) {
    const { workers, maxWaiting } = site.limits;
    this.steps = new Steps(Math.min(4 * workers, maxWaiting), reporter);
  }

  async run(): Promise<void> {
    const { site, steps } = this;
    const entries = await site.webRoot.entries({ forBuild: true });
    const paths = servedIn(entries);
    const home = await this.route('');
    const hasList = home === '' && this.mayWriteList(paths);
    this.names = new Names(paths);
    // A link can be named only once it is known whether its document becomes a page, and of what type.
    for (const path of hasList ? ['', ...paths] : paths) steps.add(`/${path}`, () => this.examine(path));
    await steps.run();

    const rank = (path: string): number => (!path ? 0 : isDocument(path) ? 1 : 2);
    for (const path of [...this.mediaTypes.keys()].sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1)))
      this.pageFile(path, {}, 1);
    if (site.layout.onlyDocument && home !== undefined && this.isPage(home))
      this.addPage(this.names.claim('', '', this.mediaTypes.get(home) ?? ''), home, {}, 1);
    for (const path of paths) steps.add(`/${path}`, () => this.copy(path));
    for (const entry of entries) if (entry.why) this.leaveOut(entry);
    if (site.polyfill) this.out.copy(POLYFILL_PATH, POLYFILL_FILE);
    await steps.run();
    if (this.hasLists)
      this.reporter.warning({
        cause: 'A search needs a server, and so does more than one sort or filter at a time',
      });
  }

  route(path: string): Promise<string | undefined> {
    return this.site.route(path).catch(() => undefined);
  }

  isPage(path: string): boolean {
    return this.mediaTypes.has(path);
  }

  async pageQueryOf(path: string, query: Query): Promise<PageQuery> {
    return readPageQuery(
      query,
      await this.site.querySchema(this.requestFor(path)),
      this.site.limits.maxQueryLength,
    );
  }

  pageFile(path: string, pageQuery: PageQuery, part: number): string {
    return this.fileFor(path, queryOf(pageQuery, part), this.mediaTypes.get(path) ?? '', (file) => {
      this.addPage(file, path, pageQuery, part);
    });
  }

  imageFile(path: string, depth: ColorDepth): string {
    const format = chooseFormat(depth, { listed: [], allows: () => true }) ?? 'png';
    return this.fileFor(path, `depth=${depth.toLowerCase()}`, IMAGE_TYPES[format], (file) => {
      this.steps.add(`/${path}?depth=${depth}`, async () => {
        this.out.write(file, (await this.site.image({ path, device: this.device, depth, format })).body);
        this.counts.images += 1;
      });
    });
  }

  /** The list of catalogs takes the place of no home page, in the source or in the output. */
  private mayWriteList(paths: string[]): boolean {
    if (this.site.webRoot.hasRuleForList()) return true;
    if (paths.some((path) => /^(index|default)\.x?html?$/i.test(path))) return false;
    const there = this.out.read('index.html');
    if (there === undefined || A_LIST.test(there)) return true;
    this.reporter.warning({
      cause: `${this.out.path} has an index.html of its own, so the list of catalogs is not written`,
    });
    return false;
  }

  private leaveOut({ name, why = '', isHeld }: Entry): void {
    const path = name.slice(WEB_ROOT.length);
    const { layout } = this.site;
    const isForHost = FOR_THE_HOST.test(path) || (layout.allFiles === true && /(^|\/)\.htaccess$/.test(path));
    const source = join(layout.catalogs, path);
    // A link might lead anywhere.
    if (isForHost && lstatSync(source).isFile())
      this.steps.add(`/${path}`, () => {
        this.out.copy(path, source);
        this.counts.copies += 1;
        return Promise.resolve();
      });
    else if (realPathOf(source) !== this.out.path)
      this.warn(path, isHeld ? `It ${heldBack(why)}` : `It is left out: ${why}`);
  }

  private fileFor(path: string, query: string, mediaType: string, make: (file: string) => void): string {
    const known = this.files.get(`${path}?${query}`);
    if (known !== undefined) return known;
    const file = this.names.claim(path, query, mediaType);
    const usual = usualName(path, query, mediaType);
    if (file !== usual && usual !== path) this.warn(path, `${usual} is taken, so the page is ${file}`);
    this.files.set(`${path}?${query}`, file);
    make(file);
    return file;
  }

  private requestFor(path: string): PageRequest {
    return { path, device: this.device, parameters: { Static: 'yes' } };
  }

  private async examine(path: string): Promise<void> {
    const page = (await this.site.webRoot.isDocument(path))
      ? await this.site.page(this.requestFor(path))
      : undefined;
    if (page) this.mediaTypes.set(path, page.mediaType);
    this.hasLists ||= page?.isList === true && path !== '';
  }

  private addPage(file: string, path: string, pageQuery: PageQuery, part: number): void {
    const query = writePageQuery(pageQuery);
    this.steps.add(`/${path}${query && `?${query}`}`, async () => {
      const page = await this.pageOf(path, queryOf(pageQuery, part));
      if (!page) return;
      const relinker = new Relinker(this, path, pageQuery, (cause) => {
        this.warn(path, cause);
      });
      // Every charset of a page has ASCII in it, and so has every address.
      const body = HAS_LINKS.test(page.mediaType)
        ? Buffer.from(await relinker.relinked(asBuffer(page.body).toString('latin1')), 'latin1')
        : page.body;
      this.out.write(file, body);
      this.counts.pages += 1;
    });
  }

  private pageOf(path: string, search: string): Promise<Page | undefined> {
    return this.site
      .pageAt(this.requestFor(path), new Query(search && `?${search}`))
      .catch((error: unknown) => {
        if (!search || faultOf(error).code !== 'not-found') throw error;
        this.warn(path, `A link to ?${search} leads nowhere: ${faultOf(error).cause}`);
        return undefined;
      });
  }

  private async copy(path: string): Promise<void> {
    const source = this.site.webRoot.locate(path);
    const polyfilled = this.isPage(path) ? undefined : await this.site.polyfilled(path);
    if (polyfilled) this.out.write(path, polyfilled.body);
    else this.out.copy(path, source);
    this.counts.copies += 1;
    if (this.isPage(path) || !/\.(x?html?|css)$/i.test(path)) return;
    for (const { url, use } of linksIn(path, readFileSync(source, 'latin1'))) {
      const address = addressOf(url, path);
      const target = address && (await this.route(address.path));
      if (target === undefined) continue;
      if (use === 'page' && this.isPage(target) && target === address?.path && target)
        this.warn(
          path,
          `It is copied as it is, so its link to ${url} shows XML; link to ${this.pageFile(target, {}, 1)}`,
        );
      else if (url.startsWith('/'))
        this.warn(
          path,
          'It is copied as it is, so its links that start with / work only at the root of a host',
        );
    }
  }

  private warn(path: string, cause: string): void {
    this.reporter.warning({ file: WEB_ROOT + path, cause });
  }
}

function queryOf(pageQuery: PageQuery, part: number): string {
  return [writePageQuery(pageQuery), part > 1 && `part=${part}`].filter(Boolean).join('&');
}

function linksIn(path: string, text: string): Link[] {
  const links: Link[] = [];
  if (/\.css$/i.test(path)) withUrlsInStyle(text, (url) => (links.push({ url, use: 'resource' }), url));
  else withPageLinks(text, (link) => (links.push(link), link.url));
  return links;
}
